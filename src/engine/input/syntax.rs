//! What the decoder, and whoever splits a document, ask of a syntax.

use std::any::Any;

use super::seam::Seam;
use crate::Error;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::Base;

/// A parser of one syntax, as the decoder sees it.
pub(crate) trait Syntax: Any + Send + Sync {
    /// If it [pauses](Output::pauses), it keeps the rest of the text. So it does with all of the text
    /// if it is paused already.
    fn feed(&mut self, text: &str, out: &mut Output<'_>) -> Result;

    /// Goes on after a pause, and may pause again.
    fn proceed(&mut self, out: &mut Output<'_>) -> Result;

    /// If it pauses, it is called again once [`proceed`](Self::proceed) has finished that work.
    fn finish(&mut self, out: &mut Output<'_>) -> Result;

    /// The parse ends with `error`. This gives what was read before it but held back, and may pause.
    fn wind_up(&mut self, _error: &mut Error, _: &mut Output<'_>) -> Result {
        Ok(())
    }

    /// Before any input, takes over caches and room from the parser of an earlier document, if that
    /// is of the same type. It must not change any result.
    fn recycle(&mut self, _earlier: &mut dyn Any) {}

    /// The base that is in force, if the document can have set one.
    fn base(&self) -> Option<&Base> {
        None
    }

    /// The text that was fed but not read yet, because it ends inside a token or waits behind a pause.
    fn tail(&self) -> &str;

    /// Reads on past bytes that `error` says are malformed, if the syntax and the mode allow.
    fn skip_malformed(&mut self, error: Error, _: &mut Output<'_>) -> Result {
        Err(error)
    }

    /// Whether malformed bytes are replaced in every mode, as in a browser. It is then told of them
    /// by [`skip_malformed`](Self::skip_malformed), with a warning.
    fn takes_any_bytes(&self) -> bool {
        false
    }

    /// For as long as it looks for the encoding in the bytes, it takes some of them. It then gives
    /// how many, and those that can now be decoded.
    fn prescan(&mut self, _: &[u8], _last: bool, _: &mut Output<'_>) -> Option<(usize, Vec<u8>)> {
        None
    }

    /// The URL of a document that must be supplied before more can be read.
    fn awaited(&self) -> Option<&str> {
        None
    }

    /// Reads on with the awaited document, or with the reason that there is none.
    #[cfg(feature = "jsonld")]
    fn resume(
        &mut self,
        _: std::result::Result<(&str, &[u8]), &str>,
        _: &mut Output<'_>,
    ) -> Result {
        Ok(())
    }

    /// `Some` if its documents can be split, or may turn out to.
    fn split(&self) -> Option<&dyn Split> {
        None
    }

    /// Whether a `?>` may yet change the encoding of the bytes after it.
    fn may_declare_encoding(&self, _lenient: bool) -> bool {
        false
    }
}

/// What a syntax offers if a parser can start in the middle of its documents.
pub(crate) trait Split {
    /// `Some` between two top-level statements. `offset` is how much text has been read.
    fn seam(&self, offset: u64) -> Option<Seam>;

    /// A copy, for a time when there is a seam.
    fn fork(&self) -> Option<Box<dyn Syntax>>;

    /// Where in `bytes`, which start anywhere, the next seam is likely to be.
    fn guess(&self, bytes: &[u8]) -> Option<usize>;
}
