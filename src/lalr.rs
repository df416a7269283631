//! The inverted parser: an LR driver that is handed one token at a time.
//!
//! LALRPOP's own driver loops, pulling tokens, with its stacks in local variables. This one keeps
//! the stacks in a struct and returns after each token, so a parse in progress is plain data. It
//! runs the generated tables and actions unchanged.
//!
//! It also reduces as soon as a state has nothing else to do, without waiting for a lookahead.
//! Grammars lean on this: an action runs during the push of its rule's last token, while that
//! token's text can still be borrowed from the caller's chunk.

use lalrpop_util::ParseError;
use lalrpop_util::state_machine::ParserDefinition;

use crate::Error;

/// A grammar's tables and actions: LALRPOP's, or those compiled from a user's grammar.
pub(crate) trait Tables {
    type Token;
    type State: Copy;
    type Symbol;
    type Production: Copy;

    fn terminal(&self, token: &Self::Token) -> Option<usize>;

    fn action(&self, state: Self::State, terminal: usize) -> Action<Self::State, Self::Production>;

    /// The reduction to make in `state` whatever token comes next, if there is one.
    fn sole_reduction(&self, state: Self::State) -> Option<Self::Production>;

    fn shift(&mut self, terminal: usize, token: Self::Token) -> Self::Symbol;

    /// Runs a production's action, and replaces its symbols and states. The units are where
    /// LALRPOP would keep locations.
    fn reduce(
        &mut self,
        production: Self::Production,
        states: &mut Vec<Self::State>,
        symbols: &mut Vec<((), Self::Symbol, ())>,
    ) -> Result<(), Error>;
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
        let mut waiting = Some(token);
        let mut state = self.top();
        // One loop reduces both before and after the shift, so that the actions are inlined once.
        loop {
            let mut rule = None;
            if let Some(token) = waiting.take() {
                match tables.action(state, terminal) {
                    Action::Shift(target) => {
                        state = target;
                        self.states.push(state);
                        self.symbols.push(((), tables.shift(terminal, token), ()));
                    }
                    Action::Reduce(production) => (rule, waiting) = (Some(production), Some(token)),
                    Action::Error => return Ok(Pushed::Unexpected),
                }
            }
            let Some(rule) = rule.or_else(|| tables.sole_reduction(state)) else {
                return Ok(Pushed::Accepted);
            };
            tables.reduce(rule, &mut self.states, &mut self.symbols)?;
            state = self.top();
        }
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
            && self.symbols.pop().is_some()
        {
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

/// Expanded by `build.rs` inside each generated module, where the private tables are in scope.
macro_rules! open_tables {
    ($state:ty) => {
        pub(crate) type Stacks = $crate::lalr::Driver<$state, __Symbol>;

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

        // An action is 0 for an error, positive for a shift and negative for a reduction.
        static SOLE_REDUCTIONS: [$state; __EOF_ACTION.len()] = {
            let mut sole = [0; __EOF_ACTION.len()];
            let terminals = __ACTION.len() / sole.len();
            let mut state = 0;
            while state < sole.len() {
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

        impl $crate::lalr::Tables for __StateMachine<'_, '_, '_> {
            type Token = Token;
            type State = $state;
            type Symbol = __Symbol;
            type Production = $state;

            #[inline(always)]
            fn terminal(&self, token: &Token) -> Option<usize> {
                __state_machine::ParserDefinition::token_to_index(self, token)
            }

            #[inline(always)]
            fn action(
                &self,
                state: $state,
                terminal: usize,
            ) -> $crate::lalr::Action<$state, $state> {
                match __state_machine::ParserDefinition::action(self, state, terminal) {
                    action @ 1.. => $crate::lalr::Action::Shift(action - 1),
                    0 => $crate::lalr::Action::Error,
                    action => $crate::lalr::Action::Reduce(-(action + 1)),
                }
            }

            #[inline(always)]
            fn shift(&mut self, terminal: usize, token: Token) -> __Symbol {
                __state_machine::ParserDefinition::token_to_symbol(self, terminal, token)
            }

            #[inline(always)]
            fn reduce(
                &mut self,
                production: $state,
                states: &mut Vec<$state>,
                symbols: &mut Vec<((), __Symbol, ())>,
            ) -> Result<(), Error> {
                // The start rule is only reduced at the end of input, which is never pushed.
                match __state_machine::ParserDefinition::reduce(
                    self, production, None, states, symbols,
                ) {
                    Some(Err(__lalrpop_util::ParseError::User { error })) => Err(error),
                    _ => Ok(()),
                }
            }

            #[inline]
            fn sole_reduction(&self, state: $state) -> Option<$state> {
                let action = SOLE_REDUCTIONS[state as usize];
                (action < 0).then(|| -(action + 1))
            }
        }
    };
}
pub(crate) use open_tables;
