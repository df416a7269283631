//! The patterns of REGEX and REPLACE.

use std::ops::Range;

use regex_automata::{PatternID, meta};

use super::dialect::translate;
use super::size_limit::append;
use crate::common::xsd::fault::{Fault, Result};
use crate::common::xsd::lexical::split_digits;

const MAX_LENGTH: usize = 1 << 20;
const MAX_COMPILED: usize = 64 << 20;
const TOO_LARGE: Fault = Fault::Limit("a pattern is over 1 MiB, or over 64 MiB when compiled");
const MAX_BACKTRACKS: usize = 1_000_000;
const TOO_SLOW: Fault = Fault::Limit("a pattern with a back-reference takes over 1,000,000 steps");

pub(super) const BAD_FLAGS: Fault = Fault::Type("a pattern's flags are not among s, m, i, x and q");
pub(super) const MATCHES_EMPTY: Fault =
    Fault::Type("the pattern of REPLACE matches the empty string");
const BAD_REPLACEMENT: Fault =
    Fault::Type(r"in a replacement, $ needs a digit after it, and \ needs $ or \");

#[derive(Debug)]
enum Engine {
    /// Takes linear time.
    Automaton(meta::Regex),
    Backtracking(Box<fancy_regex::Regex>),
}

#[derive(Debug)]
pub(crate) struct Pattern {
    engine: Engine,
    /// The flag `q`, which also makes a replacement plain text.
    quoted: bool,
    pub matches_empty: bool,
    pub heap_size: usize,
}

/// Why a pattern cannot be compiled, and the details if there are any.
pub(super) struct Refusal(pub Fault, pub Option<String>);

fn invalid(details: impl ToString) -> Refusal {
    Refusal(
        Fault::Type("a pattern is not valid"),
        Some(details.to_string()),
    )
}

fn refusal(error: &meta::BuildError) -> Refusal {
    match error.syntax_error() {
        // The whole message would quote the translation, which the user never wrote.
        Some(regex_syntax::Error::Parse(error)) => match error.kind() {
            regex_syntax::ast::ErrorKind::NestLimitExceeded(_) => {
                Refusal(Fault::Limit("a pattern is nested too deeply"), None)
            }
            kind => invalid(kind),
        },
        Some(regex_syntax::Error::Translate(error)) => invalid(error.kind()),
        Some(error) => invalid(error),
        None => Refusal(TOO_LARGE, None),
    }
}

fn backtracking(pattern: &str) -> std::result::Result<Engine, Refusal> {
    let built = fancy_regex::RegexBuilder::new(pattern)
        .backtrack_limit(MAX_BACKTRACKS)
        .delegate_size_limit(MAX_COMPILED)
        .build();
    match built {
        Ok(regex) => Ok(Engine::Backtracking(Box::new(regex))),
        Err(fancy_regex::Error::ParseError(_, cause)) => Err(invalid(cause)),
        Err(fancy_regex::Error::CompileError(cause)) => Err(match *cause {
            fancy_regex::CompileError::InnerError(error) => refusal(&error),
            fancy_regex::CompileError::PatternTooComplex => Refusal(TOO_LARGE, None),
            cause => invalid(cause),
        }),
        Err(error) => Err(invalid(error)),
    }
}

/// A part of a replacement.
pub(super) enum Piece<'a> {
    Text(&'a str),
    Group(usize),
}

impl Pattern {
    pub(super) fn new(pattern: &str, flags: &str) -> std::result::Result<Self, Refusal> {
        if !flags.chars().all(|flag| "smixq".contains(flag)) {
            return Err(Refusal(BAD_FLAGS, None));
        }
        if pattern.len() > MAX_LENGTH {
            return Err(Refusal(TOO_LARGE, None));
        }
        let quoted = flags.contains('q');
        let (regular_part, text) = if quoted {
            (None, regex_syntax::escape(pattern))
        } else {
            let translation = translate(pattern, flags.contains('x')).map_err(invalid)?;
            (translation.regular_part(), translation.text)
        };
        // The size of a class of letters counts only once it has been built, at some KiB each.
        if text.matches(r"\p").count() > 10_000 {
            return Err(Refusal(TOO_LARGE, None));
        }
        let modes: String = "smi".chars().filter(|flag| flags.contains(*flag)).collect();
        let with_modes = |text: &str| match modes.as_str() {
            "" => text.to_owned(),
            _ => format!("(?{modes}){text}"),
        };
        // Built even for backtracking, whose own limit holds only for each piece of a pattern.
        let automaton = meta::Builder::new()
            .configure(meta::Config::new().nfa_size_limit(Some(MAX_COMPILED)))
            .build(&with_modes(regular_part.as_ref().unwrap_or(&text)))
            .map_err(|error| refusal(&error))?;
        let heap_size = automaton.memory_usage();
        let engine = match regular_part {
            Some(_) => backtracking(&with_modes(&text))?,
            None => Engine::Automaton(automaton),
        };
        let mut pattern = Self {
            engine,
            quoted,
            matches_empty: false,
            heap_size,
        };
        pattern.matches_empty = pattern.is_match("").map_err(|fault| Refusal(fault, None))?;
        Ok(pattern)
    }

    pub(super) fn is_match(&self, text: &str) -> Result<bool> {
        match &self.engine {
            Engine::Automaton(regex) => Ok(regex.is_match(text)),
            Engine::Backtracking(regex) => regex.is_match(text).map_err(|_| TOO_SLOW),
        }
    }

    /// The number of groups, with the whole match as one.
    fn groups(&self) -> usize {
        match &self.engine {
            Engine::Automaton(regex) => regex.captures_len(),
            Engine::Backtracking(regex) => regex.captures_len(),
        }
    }

    fn group_named(&self, name: &str) -> Option<usize> {
        name.parse().ok().or_else(|| match &self.engine {
            Engine::Automaton(regex) => regex.group_info().to_index(PatternID::ZERO, name),
            Engine::Backtracking(regex) => regex.capture_names().position(|it| it == Some(name)),
        })
    }

    /// Reads a replacement: XPath's, or with `${1}` or `${name}` for a group.
    pub(super) fn pieces<'r>(&self, mut rest: &'r str) -> Result<Vec<Piece<'r>>> {
        let mut pieces = Vec::new();
        while let Some(at) = rest.find(['\\', '$']).filter(|_| !self.quoted) {
            pieces.push(Piece::Text(&rest[..at]));
            let after = &rest[at + 1..];
            let (piece, length) = match rest.as_bytes()[at..] {
                [b'\\', b'\\' | b'$', ..] => (Piece::Text(&after[..1]), 1),
                [b'$', b'{', ..] => {
                    let (name, _) = after[1..].split_once('}').ok_or(BAD_REPLACEMENT)?;
                    let group = self.group_named(name).ok_or(BAD_REPLACEMENT)?;
                    (Piece::Group(group), name.len() + 2)
                }
                [b'$', b'0'..=b'9', ..] => {
                    // Digits that would name no group are text, but for the first.
                    let (mut group, mut length) = (0, 0);
                    for digit in split_digits(after).0.bytes() {
                        let longer = group * 10 + usize::from(digit - b'0');
                        if longer >= self.groups().max(10) {
                            break;
                        }
                        group = longer;
                        length += 1;
                    }
                    (Piece::Group(group), length)
                }
                _ => return Err(BAD_REPLACEMENT),
            };
            pieces.push(piece);
            rest = &after[length..];
        }
        pieces.push(Piece::Text(rest));
        Ok(pieces)
    }

    pub(super) fn replace(&self, text: &str, replacement: &str) -> Result<String> {
        if self.matches_empty {
            return Err(MATCHES_EMPTY);
        }
        let pieces = self.pieces(replacement)?;
        let (mut result, mut done) = (String::new(), 0);
        let mut put = |group: &dyn Fn(usize) -> Option<Range<usize>>| {
            let found = group(0).unwrap_or(done..done);
            append(&mut result, text.get(done..found.start).unwrap_or_default())?;
            done = found.end;
            pieces.iter().try_for_each(|piece| match *piece {
                Piece::Text(part) => append(&mut result, part),
                Piece::Group(index) => append(&mut result, group(index).map_or("", |it| &text[it])),
            })
        };
        match &self.engine {
            Engine::Automaton(regex) if pieces.iter().all(|it| matches!(it, Piece::Text(_))) => {
                for found in regex.find_iter(text) {
                    put(&|_| Some(found.range()))?;
                }
            }
            Engine::Automaton(regex) => {
                for found in regex.captures_iter(text) {
                    put(&|index| Some(found.get_group(index.min(self.groups()))?.range()))?;
                }
            }
            Engine::Backtracking(regex) => {
                for found in regex.captures_iter(text) {
                    let found = found.map_err(|_| TOO_SLOW)?;
                    put(&|index| Some(found.get(index.min(self.groups()))?.range()))?;
                }
            }
        }
        append(&mut result, &text[done..])?;
        Ok(result)
    }
}
