//! A small reader for declarations, which are rare and are parsed whole.

use super::{Origin, chars};
use crate::Code;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::scan;

pub(super) struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
    pub origin: Origin,
    /// The code of this declaration's faults.
    pub code: Code,
}

impl<'a> Cursor<'a> {
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn offset(&self) -> u64 {
        self.origin.at(self.at)
    }

    pub fn expected<T>(&self, what: &str, out: &mut Output<'_>) -> Result<T> {
        let found = self.rest().split_ascii_whitespace().next().unwrap_or("");
        out.fail(
            self.code,
            self.offset(),
            format!("expected {what}, but found \"{}\"", Excerpt(found)),
        )
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.rest().starts_with(word);
        self.at += if found { word.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, word: &str, out: &mut Output<'_>) -> Result {
        if self.eat(word) {
            Ok(())
        } else {
            self.expected(&format!("\"{word}\""), out)
        }
    }

    pub fn eat_space(&mut self) -> bool {
        let start = self.at;
        self.at = scan::skip_space(self.text.as_bytes(), start);
        self.at > start
    }

    pub fn space(&mut self, out: &mut Output<'_>) -> Result {
        if self.eat_space() {
            Ok(())
        } else {
            self.expected("white space", out)
        }
    }

    pub fn nmtoken(&mut self, out: &mut Output<'_>) -> Result<&'a str> {
        let rest = self.rest();
        let length = rest.find(|c| !chars::is_name_char(c)).unwrap_or(rest.len());
        self.at += length;
        if length == 0 {
            self.expected("a name", out)
        } else {
            Ok(&rest[..length])
        }
    }

    pub fn name(&mut self, out: &mut Output<'_>) -> Result<&'a str> {
        if self.rest().starts_with(chars::is_name_start) {
            self.nmtoken(out)
        } else {
            self.expected("a name", out)
        }
    }

    /// A string in either kind of quotes, and where its text starts.
    pub fn quoted(&mut self, out: &mut Output<'_>) -> Result<(&'a str, Origin)> {
        let rest = self.rest();
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''));
        let Some((text, _)) = quote.and_then(|quote| rest[1..].split_once(quote)) else {
            return self.expected("a string in quotes", out);
        };
        let origin = self.origin.skip(self.at + 1);
        self.at += text.len() + 2;
        Ok((text, origin))
    }
}
