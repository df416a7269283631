//! A parser without its sink, which each call is given.

use crate::error::Result;
use crate::input::{Decoder, Syntax};
use crate::input_state::InputState;
use crate::options::Options;
use crate::output::Output;
use crate::{Code, Error, Position, Sink};

pub(crate) struct Core {
    decoder: Decoder,
    syntax: Box<dyn Syntax>,
    pub input: InputState,
    options: Options,
    /// What every further call returns, once the parse is over.
    pub(super) end: Option<Error>,
    /// A fault in the bytes that a paused syntax has yet to reach.
    ahead: Option<Error>,
}

impl Core {
    pub(super) fn new(syntax: Box<dyn Syntax>, options: Options, input: InputState) -> Self {
        Self {
            decoder: Decoder::default(),
            syntax,
            input,
            options,
            end: None,
            ahead: None,
        }
    }

    pub fn feed(&mut self, chunk: &[u8], sink: &mut dyn Sink) -> Result {
        if let Some(error) = &self.end {
            return Err(error.clone());
        }
        if self.ahead.is_some() {
            return Ok(());
        }
        let fed = self.run(sink, |decoder, syntax, out| {
            decoder.feed(chunk, syntax, out)
        });
        if self.syntax.awaited().is_some()
            && fed
                .as_ref()
                .is_err_and(|error| error.code() == Code::MalformedBytes)
        {
            self.ahead = self.end.take();
            return Ok(());
        }
        fed
    }

    pub fn finish(&mut self, sink: &mut dyn Sink) -> Result {
        self.run(sink, Decoder::finish)?;
        self.end = Some(Error::new(
            Code::Finished,
            self.position(),
            "the input has already ended",
        ));
        Ok(())
    }

    fn run(
        &mut self,
        sink: &mut dyn Sink,
        step: impl FnOnce(&mut Decoder, &mut dyn Syntax, &mut Output<'_>) -> Result,
    ) -> Result {
        if let Some(error) = &self.end {
            return Err(error.clone());
        }
        let mut out = Output::new(sink, &self.options, &mut self.input);
        let result = step(&mut self.decoder, &mut *self.syntax, &mut out);
        #[cfg(feature = "jsonld")]
        let result = result.map_err(|error| error.while_awaiting(self.syntax.awaited()));
        result.inspect_err(|error| self.end = Some(error.clone()))
    }

    pub fn position(&mut self) -> Position {
        self.input.lines.locate(self.syntax.tail(), u64::MAX)
    }

    #[cfg(feature = "jsonld")]
    pub fn needed_context(&self) -> Option<&str> {
        self.syntax.awaited().filter(|_| self.end.is_none())
    }

    /// Reads on with the needed context and its URL after redirects, or with the reason that there
    /// is none.
    #[cfg(feature = "jsonld")]
    pub fn resume(&mut self, document: Result<(&str, &[u8]), &str>, sink: &mut dyn Sink) -> Result {
        let ahead = self.ahead.clone();
        self.run(sink, |_, syntax, out| {
            if syntax.awaited().is_some() {
                syntax.resume(document, out)?;
            }
            ahead
                .filter(|_| syntax.awaited().is_none())
                .map_or(Ok(()), Err)
        })
    }
}
