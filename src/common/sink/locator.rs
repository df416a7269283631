//! A sink's way back to the parser.

use std::fmt;
use std::ops::ControlFlow;
#[cfg(feature = "files")]
use std::panic::RefUnwindSafe;

use crate::common::meter::Requests;
use crate::common::text::Lines;
use crate::{Error, Position};

/// What a [`Sink`](crate::Sink) may ask of the parser, while it is given a statement.
pub struct Locator<'a> {
    place: Place<'a>,
    requests: &'a mut Requests,
}

enum Place<'a> {
    Marked(&'a mut Lines, &'a str),
    #[cfg(feature = "files")]
    Known(&'a mut (dyn FnMut() -> Position + Send + Sync + RefUnwindSafe)),
}

impl<'a> Locator<'a> {
    #[inline]
    pub(crate) fn in_window(
        lines: &'a mut Lines,
        window: &'a str,
        requests: &'a mut Requests,
    ) -> Self {
        let place = Place::Marked(lines, window);
        Self { place, requests }
    }

    #[cfg(feature = "files")]
    #[inline]
    pub(crate) fn by(
        locate: &'a mut (dyn FnMut() -> Position + Send + Sync + RefUnwindSafe),
        requests: &'a mut Requests,
    ) -> Self {
        let place = Place::Known(locate);
        Self { place, requests }
    }

    /// Where the statement was written: the latest start tag in RDF/XML and RDFa, the subject in
    /// N-Triples and N-Quads, the latest term or value in Turtle, TriG and JSON-LD, and the end of the
    /// match under a grammar. It is worked out on demand.
    pub fn position(&mut self) -> Position {
        match &mut self.place {
            Place::Marked(lines, window) => lines.locate(window, lines.marked()),
            #[cfg(feature = "files")]
            Place::Known(locate) => locate(),
        }
    }

    /// Has [`Parser::feed_some`](crate::Parser::feed_some) return as if its budget were spent. The
    /// other statements of the same token still come first. Under `feed` it changes nothing.
    pub fn pause(&mut self) {
        self.requests.budget = -1;
    }

    /// Gives the `Break` with which to end the parse because of `error`. The host gets
    /// [`Code::Stopped`](crate::Code::Stopped), and `error` is its
    /// [`source`](std::error::Error::source), to be downcast.
    pub fn fail(
        &mut self,
        error: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> ControlFlow<()> {
        *self.requests.failure = Some(error.into());
        ControlFlow::Break(())
    }

    /// Has the statement reported as a skipped fault, and tells whether the host allows that.
    pub(crate) fn leave_out(&mut self, error: &Error) -> bool {
        if self.requests.may_leave_out {
            self.requests.left_out.push(error.clone());
        }
        self.requests.may_leave_out
    }
}

impl fmt::Debug for Locator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Locator").finish_non_exhaustive()
    }
}
