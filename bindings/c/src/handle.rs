//! What a `rdfpush_parser *` points to, and the guard that calls go through.
//!
//! A callback may call back in with the same pointer, so a handle is only ever borrowed shared.
//! Its `RefCell` is what tells that a call is already running.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, CString, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{mem, slice};

use rdfpush::{Format, Parser, ParserBuilder};

use crate::callbacks::Callbacks;
use crate::error::{Failure, Fault, Status, c_string};

/// A push parser for one document.
#[derive(Default)]
pub struct Handle {
    pub(crate) state: RefCell<State>,
    pub(crate) format: Cell<Option<Format>>,
    pub(crate) failure: Failure,
    pub(crate) needed_context: RefCell<Option<CString>>,
}

pub(crate) enum State {
    New(Setup),
    Started(Box<Parser<Callbacks>>),
    Panicked,
}

impl Default for State {
    fn default() -> Self {
        Self::New(Setup::default())
    }
}

type Step = Box<dyn FnOnce(ParserBuilder) -> Result<ParserBuilder, rdfpush::Error>>;

/// A builder needs its format first, and C may set that last, so options wait here as steps.
#[derive(Default)]
pub(crate) struct Setup {
    pub format: Option<Format>,
    pub steps: Vec<Step>,
    pub callbacks: Callbacks,
}

impl State {
    /// The parser, which the first call builds.
    pub fn start(&mut self) -> Result<&mut Parser<Callbacks>, Fault> {
        if let Self::New(setup) = self {
            let setup = mem::take(setup);
            let mut builder = Parser::builder(setup.format);
            for step in setup.steps {
                builder = step(builder)?;
            }
            *self = Self::Started(Box::new(builder.build_with_sink(setup.callbacks)));
        }
        match self {
            Self::Started(parser) => Ok(parser),
            _ => Err(Fault::internal()),
        }
    }

    pub fn needed_context(&self) -> Option<&str> {
        match self {
            Self::Started(parser) => parser.needed_context(),
            _ => None,
        }
    }

    fn format(&self) -> Option<Format> {
        match self {
            Self::New(setup) => setup.format,
            Self::Started(parser) => parser.format(),
            Self::Panicked => None,
        }
    }
}

impl Handle {
    fn run(&self, call: impl FnOnce(&mut State) -> Result<(), Fault>) -> Result<(), Fault> {
        let mut state = self
            .state
            .try_borrow_mut()
            .map_err(|_| Fault::bad_call("a parser cannot be used inside its own callback"))?;
        let result = catch_unwind(AssertUnwindSafe(|| call(&mut state))).unwrap_or_else(|_| {
            let broken = mem::replace(&mut *state, State::Panicked);
            let _ = catch_unwind(AssertUnwindSafe(|| drop(broken)));
            Err(Fault::internal())
        });
        self.format.set(state.format());
        // The host may hold the string for as long as the pause lasts.
        let needed = state.needed_context().map(c_string);
        if *self.needed_context.borrow() != needed {
            self.needed_context.replace(needed);
        }
        result
    }
}

/// Runs `call` unless `parser` is null or busy, stops any panic, and keeps the fault for the host.
pub(crate) unsafe fn guard(
    parser: *mut Handle,
    call: impl FnOnce(&mut State) -> Result<(), Fault>,
) -> Status {
    let Some(handle) = (unsafe { parser.as_ref() }) else {
        return Status::RdfpushBadArgument;
    };
    handle.failure.record(handle.run(call))
}

/// Like [`guard`], for calls that must come before the input.
pub(crate) unsafe fn configure(
    parser: *mut Handle,
    call: impl FnOnce(&mut Setup) -> Result<(), Fault>,
) -> Status {
    unsafe {
        guard(parser, |state| match state {
            State::New(setup) => call(setup),
            State::Started(_) => Err(Fault::bad_call(
                "options and callbacks must be set before the first input",
            )),
            State::Panicked => Err(Fault::internal()),
        })
    }
}

/// Reads a string argument, which messages call `what`.
pub(crate) unsafe fn argument<'a>(text: *const c_char, what: &str) -> Result<&'a str, Fault> {
    if text.is_null() {
        return Err(Fault::bad_argument(&format!("the {what} is NULL")));
    }
    (unsafe { CStr::from_ptr(text) }.to_str())
        .map_err(|_| Fault::bad_argument(&format!("the {what} is not UTF-8")))
}

/// Reads an argument that is a pointer and a length.
pub(crate) unsafe fn byte_argument<'a>(
    bytes: *const c_void,
    length: usize,
    what: &str,
) -> Result<&'a [u8], Fault> {
    if length == 0 {
        Ok(&[])
    } else if bytes.is_null() {
        Err(Fault::bad_argument(&format!(
            "the {what} is NULL, but has a length"
        )))
    } else if isize::try_from(length).is_err() {
        Err(Fault::bad_argument(&format!(
            "the {what}'s length is negative or too large"
        )))
    } else {
        Ok(unsafe { slice::from_raw_parts(bytes.cast(), length) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parser::{rdfpush_finish, rdfpush_free, rdfpush_get_error, rdfpush_new};

    #[test]
    fn a_panic_becomes_a_lasting_status() {
        let parser = rdfpush_new();
        unsafe {
            assert_eq!(
                guard(parser, |_| panic!("a bug")),
                Status::RdfpushInternalError
            );
            assert_eq!(rdfpush_finish(parser), Status::RdfpushInternalError);
            assert_eq!(
                CStr::from_ptr((*rdfpush_get_error(parser)).code),
                c"internal-error"
            );
            assert_eq!(rdfpush_free(parser), Status::RdfpushOk);
        }
    }
}
