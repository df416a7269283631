//! Text is read in place, in the caller's chunk. Only a token that a chunk cuts in two is copied:
//! it waits here until a resumable search finds its end, so time stays linear.

use std::mem;

use crate::Limit;
use crate::common::error::Result;
use crate::common::output::Output;

pub(crate) trait Tokenizer {
    /// Reads every whole token in `window`, and returns their length. If anything is left, gets
    /// ready for [`find_end`](Self::find_end).
    fn read(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize>;

    /// How much of `more` it takes to read the unfinished token, if `more` is enough.
    fn find_end(&mut self, more: &str) -> Option<usize>;

    /// What to call the unfinished token in a message.
    fn unfinished(&self) -> &'static str;
}

#[derive(Clone, Default)]
pub(crate) struct Tail(String);

/// A buffer that one huge token made larger than this is given back.
const KEPT_CAPACITY: usize = 1 << 20;

/// Up to this size, copying a chunk behind the tail costs less than reading two windows. The tail
/// is then searched again, so it must be no longer than the chunk.
const SMALL_CHUNK: usize = 4096;

impl Tail {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn feed(
        &mut self,
        mut text: &str,
        tokenizer: &mut impl Tokenizer,
        out: &mut Output<'_>,
    ) -> Result {
        if (1..=text.len()).contains(&self.0.len()) && text.len() <= SMALL_CHUNK {
            self.0.reserve_exact(text.len());
            self.0.push_str(text);
            self.flush(tokenizer, out)?;
            return self.hold("", tokenizer, out);
        }
        while !self.0.is_empty() {
            let Some(end) = tokenizer.find_end(text) else {
                return self.hold(text, tokenizer, out);
            };
            let (head, rest) = text.split_at(text.ceil_char_boundary(end));
            self.0.push_str(head);
            text = rest;
            self.flush(tokenizer, out)?;
        }
        let read = tokenizer.read(text, &mut out.over(text))?;
        out.input.lines.consume(&text[..read]);
        self.hold(&text[read..], tokenizer, out)
    }

    /// Offers the tail to the tokenizer, and keeps what it leaves.
    pub fn flush(&mut self, tokenizer: &mut impl Tokenizer, out: &mut Output<'_>) -> Result {
        let read = tokenizer.read(&self.0, &mut out.over(&self.0))?;
        out.input.lines.consume(&self.0[..read]);
        self.0.drain(..read);
        if self.0.is_empty() && self.0.capacity() > KEPT_CAPACITY {
            mem::take(&mut self.0);
        }
        Ok(())
    }

    fn hold(&mut self, text: &str, tokenizer: &impl Tokenizer, out: &mut Output<'_>) -> Result {
        let size = self.0.len() + text.len();
        out.check_limit(
            Limit::TokenSize,
            size,
            out.offset(0),
            tokenizer.unfinished(),
        )?;
        self.0.push_str(text);
        Ok(())
    }
}
