//! Text is read in place, in the caller's chunk. Only a token that a chunk cuts in two is copied:
//! it waits here until a resumable search finds its end, so time stays linear. The text after
//! a pause waits here too.

use crate::Limit;
use crate::common::error::Result;
use crate::common::output::Output;

pub(crate) trait Tokenizer {
    /// Reads every whole token in `window`, and returns their length. If anything is left, it has
    /// either [paused](Output::pauses) or got ready for [`find_end`](Self::find_end).
    fn read(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize>;

    /// How much of `more` it takes to read the unfinished token, if `more` is enough.
    fn find_end(&mut self, more: &str) -> Option<usize>;

    /// What to call the unfinished token in a message.
    fn unfinished(&self) -> &'static str;
}

#[derive(Clone, Default)]
pub(crate) struct Tail {
    text: String,
    /// What comes before this has been read. It is 0 except in a pause.
    start: usize,
}

/// A buffer that one huge token made larger than this is given back.
const KEPT_CAPACITY: usize = 1 << 20;

/// Up to this size, copying a chunk behind the tail costs less than reading two windows. The tail
/// is then searched again, so it must be no longer than the chunk.
const SMALL_CHUNK: usize = 4096;

impl Tail {
    pub fn as_str(&self) -> &str {
        &self.text[self.start..]
    }

    pub fn feed(
        &mut self,
        mut text: &str,
        tokenizer: &mut impl Tokenizer,
        out: &mut Output<'_>,
    ) -> Result {
        if !out.is_paused()
            && (1..=text.len()).contains(&self.text.len())
            && text.len() <= SMALL_CHUNK
        {
            self.text.reserve_exact(text.len());
            self.text.push_str(text);
            return self.proceed(tokenizer, out);
        }
        while !self.text.is_empty() && !out.is_paused() {
            let Some(end) = tokenizer.find_end(text) else {
                return self.hold(text, tokenizer, out);
            };
            let (head, rest) = text.split_at(text.ceil_char_boundary(end));
            self.text.push_str(head);
            text = rest;
            self.flush(tokenizer, out)?;
        }
        if !out.is_paused() {
            let read = tokenizer.read(text, &mut out.over(text))?;
            out.input.lines.consume(&text[..read]);
            text = &text[read..];
        }
        self.hold(text, tokenizer, out)
    }

    /// Reads on after a pause.
    pub fn proceed(&mut self, tokenizer: &mut impl Tokenizer, out: &mut Output<'_>) -> Result {
        self.flush(tokenizer, out)?;
        self.hold("", tokenizer, out)
    }

    /// Offers the tail to the tokenizer, and keeps what it leaves.
    pub fn flush(&mut self, tokenizer: &mut impl Tokenizer, out: &mut Output<'_>) -> Result {
        let window = self.as_str();
        let read = tokenizer.read(window, &mut out.over(window))?;
        out.input.lines.consume(&window[..read]);
        self.start += read;
        if !out.is_paused() {
            self.text.drain(..self.start);
            self.start = 0;
            if self.text.is_empty() && self.text.capacity() > KEPT_CAPACITY {
                self.text = String::new();
            }
        }
        Ok(())
    }

    fn hold(&mut self, text: &str, tokenizer: &impl Tokenizer, out: &mut Output<'_>) -> Result {
        if !out.is_paused() {
            let size = self.text.len() + text.len();
            out.check_limit(
                Limit::TokenSize,
                size,
                out.offset(0),
                tokenizer.unfinished(),
            )?;
        }
        self.text.push_str(text);
        Ok(())
    }
}
