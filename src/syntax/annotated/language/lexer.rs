//! The tokens of the grammar language.

use regex_syntax::hir::{Class, HirKind};

use super::ast::Set;
use crate::common::error::{CodePoint, Excerpt};
use crate::syntax::annotated::fault::{Result, fault, within};

const MAX_TOKENS: usize = 20_000;
/// Every pass over a pattern or a term recurses.
const MAX_NESTING: usize = 32;
const MAX_RANGES: usize = 100_000;
const MAX_COUNT: usize = 255;

const MARKS: &[&str] = &[
    "::=", "^^", "xml(", "=", "|", "&", "*", "+", "?", "~", "(", ")", ",", ";",
];
const WORDS: &[&str] = &[
    "prefix",
    "tokens",
    "ignore",
    "inherit",
    "write",
    "namespace",
    "@add",
    "@new",
    "@node",
];
/// Unless a string follows, these are language tags.
const WORDS_BEFORE_STRING: &[&str] = &["@write", "@error"];

#[derive(Clone, Debug)]
pub(crate) enum Token {
    Name(String),
    PrefixedName(String),
    Iri(String),
    String(String),
    Caseless(String),
    Set(Set),
    /// The least and the most.
    Count((usize, Option<usize>)),
    AnyNamespace(String),
    Language(String),
    Fixed(&'static str),
}

pub(super) struct Lexer<'t> {
    text: &'t str,
    at: usize,
    tokens: usize,
    depth: usize,
    ranges: usize,
    /// The token before, if it is a mark.
    last_mark: &'static str,
}

impl Iterator for Lexer<'_> {
    type Item = Result<(usize, Token, usize)>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.take_while(char::is_whitespace);
            if !self.rest().starts_with('#') {
                break;
            }
            self.take_while(|c| c != '\n' && c != '\r');
        }
        let (start, first) = (self.at, self.rest().chars().next()?);
        let token = self.token(first);
        self.last_mark = match token {
            Ok(Token::Fixed(mark)) => mark,
            _ => "",
        };
        Some(token.map(|token| (start, token, self.at)))
    }
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self {
            text,
            at: 0,
            tokens: 0,
            depth: 0,
            ranges: 0,
            last_mark: "",
        }
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn token(&mut self, first: char) -> Result<Token> {
        let start = self.at;
        self.tokens += 1;
        within(self.tokens, MAX_TOKENS, start, "names, strings and marks")?;
        if self.rest().starts_with("*:") && !self.rest().starts_with("*::=") && self.is_in_tag() {
            self.at += 2;
            return match self.take_while(in_name) {
                "" => fault(start, "a name must follow *:"),
                local => Ok(Token::AnyNamespace(format!("*:{local}"))),
            };
        }
        if let Some(mark) = MARKS.iter().find(|mark| self.rest().starts_with(**mark)) {
            self.at += mark.len();
            self.depth = (self.depth + usize::from(mark.ends_with('(')))
                .saturating_sub(usize::from(*mark == ")"));
            within(self.depth, MAX_NESTING, start, "levels of brackets")?;
            return Ok(Token::Fixed(mark));
        }
        match first {
            '"' | '\'' => unescape(self.delimited(first, "string")?, start + 1).map(Token::String),
            '%' if self.rest().starts_with("%i\"") || self.rest().starts_with("%i'") => {
                self.at += 2;
                let quote = char::from(self.rest().as_bytes()[0]);
                unescape(self.delimited(quote, "string")?, start + 3).map(Token::Caseless)
            }
            '{' => count(self.delimited('}', "count")?, start).map(Token::Count),
            '<' => Ok(Token::Iri(self.delimited('>', "IRI")?.into())),
            '[' => {
                let set = set(self.delimited(']', "set")?, start)?;
                self.ranges += set.len();
                within(self.ranges, MAX_RANGES, start, "ranges of characters")?;
                Ok(Token::Set(set))
            }
            '@' | ':' | '_' => Ok(self.word()),
            _ if first.is_alphabetic() => Ok(self.word()),
            '.' => fault(start, "\".\" is no pattern; any character is [^]"),
            '-' => fault(
                start,
                "there is no \"-\" between patterns; put the exception first, as in \"name\" | [a-z]+",
            ),
            _ => fault(
                start,
                format!(
                    "{} starts nothing here; text to match goes in quotes",
                    CodePoint(first)
                ),
            ),
        }
    }

    /// Whether an XML name may start here, where `*` would repeat nothing.
    fn is_in_tag(&self) -> bool {
        matches!(self.last_mark, "xml(" | ",")
    }

    fn word(&mut self) -> Token {
        let start = self.at;
        let is_tag = self.rest().starts_with('@');
        self.at += usize::from(is_tag);
        self.take_while(in_name);
        let has_prefix = !is_tag && self.rest().starts_with(':') && !self.rest().starts_with("::=");
        if has_prefix {
            self.at += 1;
            self.take_while(in_name);
        }
        let text = &self.text[start..self.at];
        let has_string = is_tag && self.rest().trim_start().starts_with(['"', '\'']);
        let more = WORDS_BEFORE_STRING.iter().filter(|_| has_string);
        match WORDS.iter().chain(more).find(|word| **word == text) {
            Some(word) => Token::Fixed(word),
            None if is_tag => Token::Language(text[1..].into()),
            None if has_prefix => Token::PrefixedName(text.into()),
            None => Token::Name(text.into()),
        }
    }

    /// What stands between the next character and `close`, on one line.
    fn delimited(&mut self, close: char, what: &str) -> Result<&'t str> {
        let inside = &self.rest()[1..];
        let mut is_escaped = false;
        for (index, c) in inside
            .char_indices()
            .take_while(|&(_, c)| c != '\n' && c != '\r')
        {
            if c == close && !is_escaped {
                self.at += index + 2;
                return Ok(&inside[..index]);
            }
            is_escaped = c == '\\' && !is_escaped;
        }
        fault(self.at, format!("this {what} is not closed on its line"))
    }
}

fn in_name(c: char) -> bool {
    c.is_alphanumeric() || "_-.".contains(c)
}

fn count(inside: &str, at: usize) -> Result<(usize, Option<usize>)> {
    let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
    let number = |digits: &str| digits.trim().parse::<usize>().ok();
    let count = match (number(least), number(most)) {
        (Some(least), Some(most)) if least <= most && most > 0 => (least, Some(most)),
        (Some(least), None) if most.trim().is_empty() => (least, None),
        _ => return fault(at, "this is no count, as {4}, {2,4} and {2,} are"),
    };
    within(count.1.unwrap_or(count.0), MAX_COUNT, at, "in one count")?;
    Ok(count)
}

fn unescape(text: &str, at: usize) -> Result<String> {
    let (mut value, mut rest) = (String::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        let Some((c, length)) = escaped(escape) else {
            let message = r#"this is none of the escapes \n \r \t \\ \" \' \xHH and \u{H}"#;
            return fault(at + text.len() - escape.len() - 1, message);
        };
        value.push_str(plain);
        value.push(c);
        rest = &escape[length..];
    }
    Ok(value + rest)
}

/// The character that `text` names after a backslash, and how much of it does so.
fn escaped(text: &str) -> Option<(char, usize)> {
    let (digits, length) = match text.chars().next()? {
        'n' => return Some(('\n', 1)),
        'r' => return Some(('\r', 1)),
        't' => return Some(('\t', 1)),
        c @ ('\\' | '"' | '\'') => return Some((c, 1)),
        'x' => (text.get(1..3)?, 3),
        _ => {
            let digits = text.strip_prefix("u{")?.split_once('}')?.0;
            (digits, digits.len() + 3)
        }
    };
    let number = u32::from_str_radix(digits, 16)
        .ok()
        .filter(|_| !digits.starts_with('+'))?;
    Some((char::from_u32(number)?, length))
}

/// Sets are regex-syntax's, without its nesting and operators, so that `[`, `&` and `~` are plain.
fn set(inside: &str, at: usize) -> Result<Set> {
    if inside == "^" {
        return Ok(vec![('\0', char::MAX)]);
    }
    let (mut class, mut is_escaped, mut after_dash) = (String::from("["), false, false);
    for c in inside.chars() {
        if !is_escaped && ("[&~".contains(c) || c == '-' && after_dash) {
            class.push('\\');
        }
        after_dash = c == '-' && !is_escaped && !after_dash;
        class.push(c);
        is_escaped = c == '\\' && !is_escaped;
    }
    let refuse = |cause: String| fault(at, format!("this is not a set: {}", Excerpt(&cause)));
    let ranges = match regex_syntax::parse(&(class + "]")).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class
            .iter()
            .map(|range| (range.start(), range.end()))
            .collect(),
        Ok(HirKind::Literal(one)) => String::from_utf8_lossy(&one.0)
            .chars()
            .map(|c| (c, c))
            .collect(),
        Err(regex_syntax::Error::Parse(error)) if !inside.is_empty() => {
            return refuse(error.kind().to_string());
        }
        Err(regex_syntax::Error::Translate(error)) => return refuse(error.kind().to_string()),
        _ => Set::new(),
    };
    if ranges.is_empty() {
        return refuse("it is empty".into());
    }
    Ok(ranges)
}
