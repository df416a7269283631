//! The parser's state, and its steps over tokens. The other files add the productions.

use hashbrown::HashMap;
use oxrdf::Variable;

use super::lexer::{self, Token};
use crate::common::error::{Excerpt, Result};
use crate::common::terms::{Base, PREFIXES};
use crate::common::text::Lines;
use crate::query::algebra::{Aggregate, Slot};
use crate::query::parsed::Call;
use crate::query::value::Function;
use crate::{Code, Error};

/// Parsing and evaluation recurse on brackets, so the limit on them has a limit.
pub(in crate::query) const GREATEST_DEPTH: usize = 1024;

pub(super) struct Parser<'t> {
    pub text: &'t str,
    /// The next token, and where it starts and ends.
    pub token: Token<'t>,
    pub at: usize,
    end: usize,
    depth: usize,
    max_depth: usize,
    pub base: Option<Base>,
    pub prefixes: HashMap<&'t str, String>,
    pub names: Vec<Option<Variable>>,
    /// The variables of the innermost SELECT.
    pub scope: HashMap<&'t str, Slot>,
    /// Each blank node label, with the basic graph pattern that it belongs to.
    pub labels: HashMap<&'t str, (Slot, usize)>,
    /// The offset at which the current one began.
    pub basic_pattern: usize,
    /// Those of the innermost SELECT, in the places where one may stand.
    pub aggregates: Option<Vec<Aggregate>>,
    pub calls: Vec<Call>,
    pub calls_bnode: bool,
}

/// The keywords that can stand right after another, as in `ORDERBY`.
const SECOND_KEYWORDS: &[&str] = &[
    "ASC", "BOUND", "BY", "DESC", "DISTINCT", "EXISTS", "FALSE", "FROM", "IN", "NAMED", "NOT",
    "REDUCED", "TRUE", "UNDEF", "WHERE",
];

fn after_keyword<'w>(word: &'w str, keyword: &str) -> Option<&'w str> {
    let (head, rest) = word.split_at_checked(keyword.len())?;
    head.eq_ignore_ascii_case(keyword).then_some(rest)
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str, base: Option<Base>, max_depth: usize) -> Result<Self> {
        let mut parser = Self {
            text,
            token: Token::End,
            at: 0,
            end: 0,
            depth: 0,
            max_depth,
            base,
            prefixes: PREFIXES
                .iter()
                .map(|&(name, iri)| (name, iri.into()))
                .collect(),
            names: Vec::new(),
            scope: HashMap::new(),
            labels: HashMap::new(),
            basic_pattern: 0,
            aggregates: None,
            calls: Vec::new(),
            calls_bnode: false,
        };
        parser.advance()?;
        Ok(parser)
    }

    pub fn advance(&mut self) -> Result {
        self.advance_by(self.end - self.at)
    }

    /// Takes the first bytes of the token, and reads the rest anew.
    pub fn advance_by(&mut self, length: usize) -> Result {
        self.at += length;
        self.at += lexer::space_length(&self.text[self.at..]);
        let (token, length) =
            lexer::token(&self.text[self.at..]).map_err(|cause| self.invalid(self.at, cause))?;
        self.token = token;
        self.end = self.at + length;
        Ok(())
    }

    pub fn written(&self) -> &'t str {
        &self.text[self.at..self.end]
    }

    /// Whether the next token is this mark or keyword. No space is needed after a keyword.
    pub fn is(&self, text: &str) -> bool {
        match self.token {
            Token::Mark(mark) => mark == text,
            Token::Word(word) => after_keyword(word, text).is_some_and(|rest| {
                !rest.starts_with(|c: char| !c.is_ascii_digit())
                    || SECOND_KEYWORDS
                        .iter()
                        .any(|next| after_keyword(rest, next).is_some())
                    || Function::by_keyword(rest).is_some()
            }),
            Token::PrefixedName(prefix, _) => after_keyword(prefix, text).is_some_and(|rest| {
                !self.prefixes.contains_key(prefix)
                    && (text == "PREFIX" || self.prefixes.contains_key(rest))
            }),
            _ => false,
        }
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub fn eat(&mut self, text: &str) -> Result<bool> {
        let is_there = self.is(text);
        if is_there {
            self.advance_by(text.len())?;
        }
        Ok(is_there)
    }

    pub fn expect(&mut self, text: &str) -> Result {
        if self.eat(text)? {
            return Ok(());
        }
        Err(self.expected(&format!("\"{text}\"")))
    }

    /// Items with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        item: fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Takes an opening bracket. All recursion passes through here.
    pub fn open(&mut self, bracket: &str) -> Result {
        self.depth += 1;
        if self.depth > self.max_depth {
            let message = format!(
                "the query's nesting is over the limit max-query-depth ({})",
                self.max_depth
            );
            let error = self.unsupported(self.at, message);
            return Err(if self.max_depth < GREATEST_DEPTH {
                error.with_hint("raise it with `max-query-depth`")
            } else {
                error
            });
        }
        self.expect(bracket)
    }

    pub fn close(&mut self, bracket: &str) -> Result {
        self.leave();
        self.expect(bracket)
    }

    /// Ends what `open` began, where there is no closing bracket.
    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    pub fn anonymous(&mut self) -> Slot {
        self.names.push(None);
        self.names.len() - 1
    }

    pub fn slot(&mut self, name: &'t str) -> Slot {
        *self.scope.entry(name).or_insert_with(|| {
            self.names.push(Some(Variable::new_unchecked(name)));
            self.names.len() - 1
        })
    }

    pub fn variable(&mut self) -> Result<Slot> {
        let Token::Variable(name) = self.token else {
            return Err(self.expected("a variable"));
        };
        self.advance()?;
        Ok(self.slot(name))
    }

    /// A variable as a message names it.
    pub fn show(&self, slot: Slot) -> String {
        let name = self.names[slot].as_ref().map_or("", Variable::as_str);
        format!("?{}", Excerpt(name))
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match self.token {
            Token::End => "the end".into(),
            Token::String(_) => "a string".into(),
            _ => format!("\"{}\"", Excerpt(self.written())),
        };
        let message = format!("the query is not SPARQL: expected {what}, and found {found}");
        self.invalid(self.at, message)
    }

    pub fn invalid(&self, at: usize, message: impl Into<String>) -> Error {
        let position = Lines::position_in(self.text, at);
        Error::new(Code::InvalidQuery, position, message)
    }

    pub fn unsupported(&self, at: usize, message: impl Into<String>) -> Error {
        let position = Lines::position_in(self.text, at);
        Error::new(Code::UnsupportedQuery, position, message)
    }
}
