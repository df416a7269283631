//! A queue of tokens, for a reader that sometimes has to look ahead.
//!
//! Tokens are numbered from the start of the document, and point into the text that is held. That
//! text is also the window in which positions are worked out, so it is dropped only with them.

use std::collections::VecDeque;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Object,
    Array,
    /// Of an object or an array.
    End,
    Key,
    String,
    Number,
    Boolean,
    Null,
}

#[derive(Clone, Copy)]
struct Token {
    kind: Kind,
    escaped: bool,
    start: u32,
    end: u32,
    /// For a container, how many tokens it spans, or 0 while it is open. For an escaped string,
    /// the number of its value.
    link: u32,
}

#[derive(Default)]
pub(crate) struct Tape {
    pub text: String,
    tokens: Vec<Token>,
    /// The number of the first of `tokens`.
    first: u64,
    open: Vec<u64>,
    unescaped: VecDeque<String>,
    first_unescaped: u32,
}

impl Tape {
    // Inlining this, `Grammar::token` and two methods of `Keys` saves 7% of the instructions.
    #[inline(always)]
    pub(super) fn push(&mut self, kind: Kind, span: Range<usize>, unescaped: Option<String>) {
        let mut token = Token {
            kind,
            escaped: unescaped.is_some(),
            start: span.start as u32,
            end: span.end as u32,
            link: 0,
        };
        if let Some(value) = unescaped {
            token.link = self
                .first_unescaped
                .wrapping_add(self.unescaped.len() as u32);
            self.unescaped.push_back(value);
        }
        match kind {
            Kind::Object | Kind::Array => self.open.push(self.end()),
            Kind::End => {
                if let Some(index) = self
                    .open
                    .pop()
                    .and_then(|open| open.checked_sub(self.first))
                {
                    let length = self.tokens.len() - index as usize + 1;
                    let opener = &mut self.tokens[index as usize];
                    opener.link = length as u32;
                    opener.end = token.end;
                }
            }
            _ => {}
        }
        self.tokens.push(token);
    }

    /// The number that the next token will get.
    #[inline]
    pub fn end(&self) -> u64 {
        self.first + self.tokens.len() as u64
    }

    /// Whether the document's own value has ended.
    pub fn is_whole(&self) -> bool {
        self.open.is_empty() && self.end() > 0
    }

    /// Drops every token but no text, for the next document.
    pub fn restart(&mut self) {
        self.tokens.clear();
        self.open.clear();
        self.unescaped.clear();
        self.first = 0;
    }

    /// How many containers are open.
    #[inline]
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    #[inline]
    fn token(&self, at: u64) -> &Token {
        &self.tokens[(at - self.first) as usize]
    }

    #[inline]
    pub fn kind(&self, at: u64) -> Kind {
        self.token(at).kind
    }

    /// Where the token is in [`text`](Self::text).
    #[inline]
    pub fn start(&self, at: u64) -> usize {
        self.token(at).start as usize
    }

    /// A whole value as it was written.
    #[inline]
    pub fn source(&self, at: u64) -> &str {
        let token = self.token(at);
        &self.text[token.start as usize..token.end as usize]
    }

    /// The value of a key or a string.
    #[inline]
    pub fn string(&self, at: u64) -> &str {
        let token = self.token(at);
        if token.escaped {
            return &self.unescaped[token.link.wrapping_sub(self.first_unescaped) as usize];
        }
        // The compiler inlines these two cuts, and would call a function for one of both ends.
        &self.text[..token.end as usize - 1][token.start as usize + 1..]
    }

    /// The token after the value at `at`, if that value is whole.
    #[inline]
    pub fn after(&self, at: u64) -> Option<u64> {
        let token = self.tokens.get((at - self.first) as usize)?;
        match token.kind {
            Kind::Object | Kind::Array => (token.link > 0).then(|| at + u64::from(token.link)),
            _ => Some(at + 1),
        }
    }

    /// The keys so far of the object at `at`. The last may lack its value, or a part of it.
    #[inline]
    pub fn keys(&self, at: u64) -> impl Iterator<Item = u64> + '_ {
        let mut next = Some(at + 1);
        std::iter::from_fn(move || {
            let key = next.filter(|&key| key < self.end() && self.kind(key) == Kind::Key)?;
            next = self.after(key + 1);
            Some(key)
        })
    }

    /// The items of the whole array at `at`, or else the value itself.
    pub fn items(&self, at: u64) -> impl Iterator<Item = u64> + '_ {
        let is_array = self.kind(at) == Kind::Array;
        let next = move |&item: &u64| self.after(item).filter(|_| is_array);
        std::iter::successors(Some(at + u64::from(is_array)), next)
            .take_while(|&item| self.kind(item) != Kind::End)
    }

    /// The memory taken by the tokens from `from` on, and by their text up to `end`.
    #[inline]
    pub fn size(&self, from: u64, end: usize) -> usize {
        if from == self.end() {
            return 0;
        }
        end - self.start(from) + (self.end() - from) as usize * size_of::<Token>()
    }

    /// Drops the tokens before `token`, and the first `length` bytes of text.
    pub fn release(&mut self, token: u64, length: usize) {
        if token == self.first && length == 0 {
            return;
        }
        let dropped = self.tokens.drain(..(token - self.first) as usize);
        let escaped = dropped.filter(|token| token.escaped).count();
        self.unescaped.drain(..escaped);
        self.first_unescaped = self.first_unescaped.wrapping_add(escaped as u32);
        self.first = token;
        self.text.drain(..length);
        for token in &mut self.tokens {
            token.start -= length as u32;
            token.end -= length as u32;
        }
        // What one huge value took is given back.
        if self.text.capacity() > (4 * self.text.len()).max(1 << 20) {
            self.text.shrink_to_fit();
            self.tokens.shrink_to_fit();
        }
    }
}
