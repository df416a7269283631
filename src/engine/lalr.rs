//! The inverted parser: an LR driver that is handed one token at a time.
//!
//! LALRPOP's own driver loops, pulling tokens, with its stacks in local variables. This one keeps
//! the stacks in a struct and returns after each token, so a parse in progress is plain data. It
//! runs the generated tables and actions unchanged. Only `#[inline]` rules of those grammars may
//! have a value, so their parsers keep nothing but states.
//!
//! It also reduces as soon as a state has nothing else to do, without waiting for a lookahead.
//! Grammars lean on this: an action runs during the push of its rule's last token, while that
//! token's text can still be borrowed from the caller's chunk.
//!
//! If you change the driver, keep two invariants. The stack of states is never empty, and has one
//! more entry than that of symbols, where those are kept at all. And after a token is accepted, the top
//! state needs a lookahead, so no action is left waiting whose token would be gone by the next call.
//!
//! What breaks easily is the link to LALRPOP. `open_tables!` reads its private tables, so it depends
//! on the exact version, and `build.rs` checks their shape. A grammar may have at most 256 states, and
//! its `Token` must be a plain enum of at most 64 variants, one of them `Dropped`. A rule whose last
//! part is optional needs a lookahead after all, so its action runs during the push of the *next*
//! token, and must not read the token's text. `push` is the hottest loop of every parser: inlining
//! it, with `reduce` and `replace`, saves 16% of the instructions for N-Triples.

use lalrpop_util::ParseError;
use lalrpop_util::state_machine::ParserDefinition;

use crate::Error;

/// A grammar's tables and actions: LALRPOP's, or those compiled from a user's grammar.
pub(crate) trait Tables {
    type Token: Copy;
    type State: Copy;
    type Symbol;
    type Production: Copy;

    /// Whether symbols have values. If not, their stack stays empty.
    const HAS_VALUES: bool = true;

    fn terminal(&self, token: &Self::Token) -> Option<usize>;

    fn action(&self, state: Self::State, terminal: usize) -> Action<Self::State, Self::Production>;

    /// The same, if it is a shift. Most actions are, and a test of that alone is cheaper.
    #[inline]
    fn shift_target(&self, state: Self::State, terminal: usize) -> Option<Self::State> {
        match self.action(state, terminal) {
            Action::Shift(target) => Some(target),
            _ => None,
        }
    }

    /// The reduction to make in `state` whatever token comes next, if there is one.
    fn sole_reduction(&self, state: Self::State) -> Option<Self::Production>;

    fn shift(&mut self, terminal: usize, token: Self::Token) -> Self::Symbol;

    /// Runs a production's action, replaces its symbols and states, and returns the new state.
    /// The units are where LALRPOP would keep locations.
    fn reduce(
        &mut self,
        production: Self::Production,
        states: &mut Vec<Self::State>,
        symbols: &mut Vec<((), Self::Symbol, ())>,
    ) -> Result<Self::State, Error>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action<State, Production> {
    Shift(State),
    Reduce(Production),
    Error,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub(crate) enum Pushed {
    Accepted,
    /// The token has no place here, and is not on the stack.
    Unexpected,
}

#[derive(Clone)]
pub(crate) struct Driver<State, Symbol> {
    states: Vec<State>,
    symbols: Vec<((), Symbol, ())>,
}

impl<State: Copy + Default, Symbol> Default for Driver<State, Symbol> {
    fn default() -> Self {
        // LALRPOP numbers its start state 0.
        Self {
            states: vec![State::default()],
            symbols: Vec::new(),
        }
    }
}

impl<State: Copy + Default, Symbol> Driver<State, Symbol> {
    #[inline]
    pub fn top(&self) -> State {
        self.states.last().copied().unwrap_or_default()
    }

    /// Shifts `token` and runs every action that it completes. An error is an action's.
    #[inline(always)]
    pub fn push<T>(&mut self, tables: &mut T, token: T::Token) -> Result<Pushed, Error>
    where
        T: Tables<State = State, Symbol = Symbol>,
    {
        let Some(terminal) = tables.terminal(&token) else {
            return Ok(Pushed::Unexpected);
        };
        let mut state = self.top();
        let mut is_shifted = false;
        // One loop reduces both before and after the shift, so that the actions are inlined once.
        loop {
            debug_assert_eq!(
                self.symbols.len(),
                if T::HAS_VALUES {
                    self.states.len() - 1
                } else {
                    0
                }
            );
            let reduction = if is_shifted {
                tables.sole_reduction(state)
            } else if let Some(target) = tables.shift_target(state, terminal) {
                self.states.push(target);
                if T::HAS_VALUES {
                    self.symbols.push(((), tables.shift(terminal, token), ()));
                }
                is_shifted = true;
                tables.sole_reduction(target)
            } else if let Action::Reduce(production) = tables.action(state, terminal) {
                Some(production)
            } else {
                return Ok(Pushed::Unexpected);
            };
            let Some(production) = reduction else {
                debug_assert!(tables.sole_reduction(self.top()).is_none());
                return Ok(Pushed::Accepted);
            };
            state = tables.reduce(production, &mut self.states, &mut self.symbols)?;
        }
    }

    /// Pushes `token` if that completes no rule, which takes a third of the time of [`push`](Self::push).
    #[inline]
    pub fn try_shift<T>(&mut self, tables: &T, token: T::Token) -> bool
    where
        T: Tables<State = State, Symbol = Symbol>,
    {
        debug_assert!(!T::HAS_VALUES);
        if let Some(terminal) = tables.terminal(&token)
            && let Some(target) = tables.shift_target(self.top(), terminal)
            && tables.sole_reduction(target).is_none()
        {
            self.states.push(target);
            return true;
        }
        false
    }

    /// Pops states until one can shift `token`, as yacc does for its error token.
    pub fn unwind<T>(&mut self, tables: &T, token: &T::Token)
    where
        T: Tables<State = State, Symbol = Symbol>,
    {
        let Some(terminal) = tables.terminal(token) else {
            return;
        };
        while !matches!(tables.action(self.top(), terminal), Action::Shift(_))
            && self.states.len() > 1
        {
            self.symbols.pop();
            self.states.pop();
        }
    }

    /// The names of exactly the terminals that may come next.
    pub fn expected<T>(&self, tables: &T) -> Vec<String>
    where
        T: ParserDefinition<StateIndex = State>,
    {
        tables.expected_tokens_from_states(&self.states)
    }

    /// Whether the current state has an action for `token`. Messages are derived from this.
    pub fn expects<T>(&self, tables: &T, token: &T::Token) -> bool
    where
        T: Tables<State = State, Symbol = Symbol>,
    {
        tables
            .terminal(token)
            .is_some_and(|index| !matches!(tables.action(self.top(), index), Action::Error))
    }
}

/// For tables that are made at run time, whose users do their own recovery.
#[cfg(feature = "annotated")]
impl<State, Symbol> Driver<State, Symbol> {
    pub fn states(&self) -> &[State] {
        &self.states
    }

    pub fn symbols(&self) -> &[((), Symbol, ())] {
        &self.symbols
    }

    pub fn truncate(&mut self, symbols: usize) {
        self.symbols.truncate(symbols);
        self.states.truncate(symbols + 1);
    }
}

/// Makes an action's error into what LALRPOP's `=>?` rules return.
#[inline]
pub(crate) fn act<T, Token, E>(result: Result<T, E>) -> Result<T, ParseError<(), Token, E>> {
    result.map_err(|error| ParseError::User { error })
}

/// What a generated action returns, whether its rule has `=>` or `=>?`.
pub(crate) trait Outcome {
    fn into_result(self) -> Result<(), Error>;
}

impl Outcome for () {
    #[inline]
    fn into_result(self) -> Result<(), Error> {
        Ok(())
    }
}

impl<Token> Outcome for Result<(), ParseError<(), Token, Error>> {
    #[inline]
    fn into_result(self) -> Result<(), Error> {
        #[cold]
        fn cause<Token>(error: ParseError<(), Token, Error>) -> Error {
            match error {
                ParseError::User { error } => error,
                _ => unreachable!("actions fail only through `act`"),
            }
        }
        self.map_err(cause)
    }
}

/// Replaces the last `length` states by the one that `goto` gives for the state below them.
#[inline(always)]
pub(crate) fn replace<State: Copy + Default>(
    states: &mut Vec<State>,
    length: usize,
    goto: impl FnOnce(State) -> State,
) -> State {
    debug_assert!(length < states.len(), "the start state is never popped");
    let kept = states.len() - length;
    let state = goto(states.get(kept - 1).copied().unwrap_or_default());
    if length == 0 {
        states.push(state);
    } else {
        states[kept] = state;
        states.truncate(kept + 1);
    }
    state
}

/// Expanded by `build.rs` inside each generated module, where the private tables are in scope.
macro_rules! open_tables {
    ($state:ty; $terminals:expr; $($rule:literal => ($length:literal, $goto:literal) $action:ident($($argument:expr),*))*) => {
        pub(crate) type Stacks = $crate::engine::lalr::Driver<$state, ()>;

        /// Stands for any terminal. An action finds the token being pushed in its `Actions`.
        const TERMINAL: ((), Token, ()) = ((), Token::Dropped, ());

        /// The machine only borrows the actions, so it is free to make anew for each token.
        #[inline]
        pub(crate) fn tables<'c, 'a, 'o>(
            cx: &'c mut Actions<'a, 'o>,
        ) -> __StateMachine<'c, 'a, 'o> {
            __StateMachine {
                cx,
                __phantom: core::marker::PhantomData,
            }
        }

        // The action table with a column for each `Token`, and room enough to need no checks.
        static COLUMNS: [[$state; 256]; 64] = {
            let mut columns = [[0; 256]; 64];
            let (terminals, mut entry) = ($terminals, 0);
            while entry < __ACTION.len() {
                let state = entry / terminals.len();
                let (token, terminal) = terminals[entry % terminals.len()];
                columns[token as usize][state] = __ACTION[state * terminals.len() + terminal];
                entry += 1;
            }
            columns
        };

        // An action is 0 for an error, positive for a shift and negative for a reduction.
        static SOLE_REDUCTIONS: [$state; 256] = {
            let mut sole = [0; 256];
            let terminals = __ACTION.len() / __EOF_ACTION.len();
            let mut state = 0;
            while state < __EOF_ACTION.len() {
                let (mut only, mut any, mut terminal) = (__EOF_ACTION[state], false, 0);
                while terminal < terminals {
                    let action = __ACTION[state * terminals + terminal];
                    if action != 0 {
                        only = if only == 0 || only == action {
                            action
                        } else {
                            1
                        };
                        any = true;
                    }
                    terminal += 1;
                }
                sole[state] = if any && only < 0 { only } else { 0 };
                state += 1;
            }
            sole
        };

        impl $crate::engine::lalr::Tables for __StateMachine<'_, '_, '_> {
            type Token = Token;
            type State = $state;
            type Symbol = ();
            type Production = $state;

            const HAS_VALUES: bool = false;

            #[inline]
            fn terminal(&self, token: &Token) -> Option<usize> {
                Some(*token as usize)
            }

            #[inline]
            fn action(
                &self,
                state: $state,
                terminal: usize,
            ) -> $crate::engine::lalr::Action<$state, $state> {
                match COLUMNS[terminal][usize::from(state as u8)] {
                    action @ 1.. => $crate::engine::lalr::Action::Shift(action - 1),
                    0 => $crate::engine::lalr::Action::Error,
                    action => $crate::engine::lalr::Action::Reduce(-(action + 1)),
                }
            }

            fn shift(&mut self, _: usize, _: Token) {}

            #[inline(always)]
            fn reduce(
                &mut self,
                production: $state,
                states: &mut Vec<$state>,
                _: &mut Vec<((), (), ())>,
            ) -> Result<$state, Error> {
                use $crate::engine::lalr::{Outcome, replace};
                Ok(match production {
                    $($rule => {
                        super::$action(self.cx, $($argument),*).into_result()?;
                        replace(states, $length, #[inline(always)] |below| __goto(below, $goto))
                    })*
                    _ => unreachable!("the tables reduce no other production"),
                })
            }

            #[inline]
            fn sole_reduction(&self, state: $state) -> Option<$state> {
                let action = SOLE_REDUCTIONS[usize::from(state as u8)];
                (action < 0).then(|| -(action + 1))
            }
        }
    };
}
pub(crate) use open_tables;
