//! The RDF thread: the loop behind LALRPOP's generated `parse`, over the generated tables.
//!
//! That loop reads a token ahead before it reduces, while the actions expect the data of the token
//! that was shifted last. [`Pull`] keeps that data, and passes all else on to the tables.

use std::cell::RefCell;
use std::fmt;

use lalrpop_util::ParseError;
use lalrpop_util::state_machine::{
    ErrorRecovery, ParseResult, Parser, ParserDefinition, SimulatedReduce, SymbolTriple,
};
use oxrdf::QuadRef;

use super::actions::{Actions, State};
use super::grammar::tables;
use super::scanner::Data;
use super::token::{Tag, Token};
use crate::common::input_state::InputState;
use crate::common::options::Options;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};
use crate::engine::xml::StartTag;
use crate::support::{BASE, Result};
use crate::{Error, Sink};

/// The type of the tables' entries.
type Index = i8;

pub fn parse(
    document: &str,
    tokens: impl Iterator<Item = (Token, Data)>,
    mut sink: impl Sink,
) -> Result {
    let (options, base) = (Options::default(), Base::parse(BASE)?);
    let mut states = [(); 2].map(|()| State::new(Some(base.clone()), BlankNodes::new(None, true)));
    let mut inputs = [InputState::new(None), InputState::new(None)];
    let ([state, idle_state], [input, idle_input]) = (&mut states, &mut inputs);
    let out = &mut Output::new(&mut sink, &options, input);
    let mut idle_sink = |_: QuadRef<'_>| {};
    let mut idle = Actions {
        state: idle_state,
        tag: None,
        text: "",
        out: &mut Output::new(&mut idle_sink, &options, idle_input),
    };
    let reduce = |data: &Data, rule, states: &mut _, symbols: &mut _| {
        let (xml, tag);
        let mut actions = Actions {
            state,
            tag: None,
            text: "",
            out,
        };
        match data {
            Data::None => {}
            Data::Text(text) => actions.text = text,
            &Data::Tag {
                ref names,
                name,
                ref attributes,
                offset,
            } => {
                xml = StartTag::from_parts(&names[name], (names, attributes), document, offset);
                tag = Tag::new(&xml);
                actions.tag = Some(&tag);
            }
        }
        tables(&mut actions).reduce(rule, None, states, symbols)
    };
    let pull = Pull {
        tables: tables(&mut idle),
        shifted: RefCell::default(),
        reduce,
    };
    let tokens = tokens.map(|(token, data)| Ok(((), Owned(token, data), ())));
    Parser::drive(pull, tokens).map_err(|error| format!("{error:?}").into())
}

#[derive(Clone)]
struct Owned(Token, Data);

impl fmt::Debug for Owned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

struct Pull<T, F> {
    tables: T,
    shifted: RefCell<Data>,
    reduce: F,
}

impl<T, F> ParserDefinition for Pull<T, F>
where
    T: ParserDefinition<
            Location = (),
            Error = Error,
            Token = Token,
            StateIndex = Index,
            Action = Index,
            ReduceIndex = Index,
        >,
    F: FnMut(&Data, Index, &mut Vec<Index>, &mut Vec<SymbolTriple<T>>) -> Option<ParseResult<T>>,
{
    type Location = ();
    type Error = Error;
    type Token = Owned;
    type TokenIndex = T::TokenIndex;
    type Symbol = T::Symbol;
    type Success = T::Success;
    type StateIndex = Index;
    type Action = Index;
    type ReduceIndex = Index;
    type NonterminalIndex = T::NonterminalIndex;

    fn token_to_symbol(&self, index: T::TokenIndex, Owned(token, data): Owned) -> T::Symbol {
        self.shifted.replace(data);
        self.tables.token_to_symbol(index, token)
    }

    fn reduce(
        &mut self,
        rule: Index,
        _: Option<&()>,
        states: &mut Vec<Index>,
        symbols: &mut Vec<SymbolTriple<Self>>,
    ) -> Option<ParseResult<Self>> {
        let own = |error: ParseError<_, _, _>| error.map_token(|token| Owned(token, Data::None));
        Some((self.reduce)(self.shifted.get_mut(), rule, states, symbols)?.map_err(own))
    }

    fn start_location(&self) {}

    fn start_state(&self) -> Index {
        self.tables.start_state()
    }

    fn token_to_index(&self, token: &Owned) -> Option<T::TokenIndex> {
        self.tables.token_to_index(&token.0)
    }

    fn action(&self, state: Index, token: T::TokenIndex) -> Index {
        self.tables.action(state, token)
    }

    fn error_action(&self, state: Index) -> Index {
        self.tables.error_action(state)
    }

    fn eof_action(&self, state: Index) -> Index {
        self.tables.eof_action(state)
    }

    fn goto(&self, state: Index, nonterminal: T::NonterminalIndex) -> Index {
        self.tables.goto(state, nonterminal)
    }

    fn expected_tokens(&self, state: Index) -> Vec<String> {
        self.tables.expected_tokens(state)
    }

    fn uses_error_recovery(&self) -> bool {
        false
    }

    fn error_recovery_symbol(&self, _: ErrorRecovery<Self>) -> T::Symbol {
        unreachable!("recovery is off")
    }

    fn simulate_reduce(&self, _: Index) -> SimulatedReduce<Self> {
        unreachable!("recovery is off")
    }
}
