//! The terminals of SPARQL's grammar.

use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;

use crate::common::error::CodePoint;
use crate::common::text::name_chars::{is_ncname_char, is_ncname_start};
use crate::common::text::unescape::{echar, uchar, uchar_length};

/// Text is as written: without its delimiters, and with its escapes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'t> {
    Iri(&'t str),
    PrefixedName(&'t str, &'t str),
    BlankNode(&'t str),
    Variable(&'t str),
    String(&'t str),
    LanguageTag(&'t str),
    Number(&'t str, NamedNodeRef<'static>),
    /// A keyword, or a misspelling of one.
    Word(&'t str),
    Mark(&'static str),
    End,
}

/// The longer ones come first.
const MARKS: &[&str] = &[
    "<<(", ")>>", "<<", ">>", "{|", "|}", "^^", "&&", "||", "!=", "<=", ">=", "{", "}", "(", ")",
    "[", "]", ".", ",", ";", "*", "/", "+", "-", "!", "=", "<", ">", "|", "^", "?", "~",
];

/// The length of the white space and comments that `text` starts with.
pub(super) fn space_length(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\r', '\n']);
        if !rest.starts_with('#') {
            return text.len() - rest.len();
        }
        rest = rest.trim_start_matches(|c| c != '\r' && c != '\n');
    }
}

/// The token that `text` starts with and its length, or why there is none.
pub(super) fn token(text: &str) -> Result<(Token<'_>, usize), String> {
    let Some(first) = text.chars().next() else {
        return Ok((Token::End, 0));
    };
    let rest = &text[first.len_utf8()..];
    let found = match first {
        '<' => {
            let iri = run(rest, |c| c > ' ' && !"<>\"{}|^`".contains(c));
            rest[iri.len()..]
                .starts_with('>')
                .then(|| (Token::Iri(iri), iri.len() + 2))
        }
        '"' | '\'' => Some(string(text)?),
        '?' | '$' => Some(run(name(rest), |c| c != '-' && c != '.'))
            .filter(|name| !name.is_empty())
            .map(|name| (Token::Variable(name), name.len() + 1)),
        '_' => rest
            .strip_prefix(':')
            .map(name)
            .filter(|label| !label.is_empty())
            .map(|label| (Token::BlankNode(label), label.len() + 2)),
        '@' => Some(run(rest, |c| c.is_ascii_alphanumeric() || c == '-'))
            .map(|tag| (Token::LanguageTag(tag), tag.len() + 1)),
        '0'..='9' | '.' | '+' | '-' => number(text),
        _ if first == ':' || is_ncname_start(first) => Some(word(text)),
        _ => None,
    };
    let mark = || MARKS.iter().find(|mark| text.starts_with(**mark));
    found
        .or_else(|| mark().map(|mark| (Token::Mark(mark), mark.len())))
        .ok_or_else(|| format!("no token starts with {}", CodePoint(first)))
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

fn name(text: &str) -> &str {
    if !text.starts_with(|c: char| is_ncname_start(c) || c.is_ascii_digit()) {
        return "";
    }
    run(text, is_ncname_char).trim_end_matches('.')
}

fn word(text: &str) -> (Token<'_>, usize) {
    let prefix = name(text);
    let Some(rest) = text[prefix.len()..].strip_prefix(':') else {
        let word = run(prefix, |c| c != '-' && c != '.');
        return (Token::Word(word), word.len());
    };
    let (mut at, mut end) = (0, 0);
    while let Some(c) = rest[at..].chars().next() {
        at += match rest.as_bytes()[at..] {
            [b'%', a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit() => 3,
            [b'\\', escaped, ..] if b"_~.-!$&'()*+,;=/?#@%".contains(&escaped) => 2,
            [b':' | b'0'..=b'9', ..] => 1,
            _ if is_ncname_start(c) || at > 0 && is_ncname_char(c) => c.len_utf8(),
            _ => break,
        };
        if c != '.' {
            end = at;
        }
    }
    let token = Token::PrefixedName(prefix, &rest[..end]);
    (token, prefix.len() + 1 + end)
}

fn number(text: &str) -> Option<(Token<'_>, usize)> {
    let digits_end = |at: usize| at + run(&text[at..], |c| c.is_ascii_digit()).len();
    let sign_end = |at: usize| at + usize::from(text[at..].starts_with(['+', '-']));
    let start = sign_end(0);
    let whole = digits_end(start);
    let has_point = text[whole..].starts_with('.');
    let fraction = digits_end(whole + usize::from(has_point));
    let has_fraction = fraction > whole + 1;
    if whole == start && !has_fraction {
        return None;
    }
    let exponent = text[fraction..]
        .starts_with(['e', 'E'])
        .then(|| sign_end(fraction + 1));
    let (end, datatype) = match exponent {
        Some(exponent) if digits_end(exponent) > exponent => (digits_end(exponent), xsd::DOUBLE),
        _ if has_fraction => (fraction, xsd::DECIMAL),
        _ => (whole, xsd::INTEGER),
    };
    Some((Token::Number(&text[..end], datatype), end))
}

fn string(text: &str) -> Result<(Token<'_>, usize), String> {
    let bytes = text.as_bytes();
    let is_long = bytes.starts_with(&[bytes[0]; 3]);
    let quotes = &bytes[..if is_long { 3 } else { 1 }];
    let mut at = quotes.len();
    loop {
        at += match bytes.get(at..).unwrap_or_default() {
            rest if rest.starts_with(quotes) => break,
            [] => return Err("this string is not closed".into()),
            [b'\r' | b'\n', ..] if !is_long => {
                return Err("this string is not closed on its line".into());
            }
            [b'\\', ..] => 2,
            _ => 1,
        };
    }
    Ok((Token::String(&text[quotes.len()..at]), at + quotes.len()))
}

/// Replaces `\u` escapes, and in a string those such as `\n` too. An `Err` is the faulty escape.
pub(super) fn unescape(text: &str, is_string: bool) -> Result<String, &str> {
    let (mut result, mut rest) = (String::new(), text);
    while let Some(at) = rest.find('\\') {
        result.push_str(&rest[..at]);
        let escape = &rest[at..];
        let length = uchar_length(escape).unwrap_or(2);
        let c = match uchar(escape) {
            Some((number, _)) => char::from_u32(number),
            None if is_string => echar(escape),
            None => None,
        };
        result.push(c.ok_or(&escape[..escape.ceil_char_boundary(length)])?);
        rest = &escape[length..];
    }
    Ok(result + rest)
}
