//! What a `rdfpush_writer *` points to, and the guard that calls go through. As with a parser, it
//! is only ever borrowed shared.

use std::cell::RefCell;
use std::ffi::{c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{io, mem};

use rdfpush::{Format, Writer, WriterBuilder};

use crate::callbacks::RDFPUSH_CONTINUE;
use crate::error::{Failure, Fault, Status};

/// A writer for one document.
#[derive(Default)]
pub struct WriterHandle {
    pub(crate) state: RefCell<WriterState>,
    pub(crate) failure: Failure,
}

/// Takes the next `length` bytes of the document, which are never 0, and returns RDFPUSH_CONTINUE.
/// If they cannot be passed on, RDFPUSH_STOP makes this and every later call give RDFPUSH_STOPPED.
pub type OutputCallback =
    Option<unsafe extern "C" fn(data: *mut c_void, bytes: *const c_void, length: usize) -> c_int>;

#[derive(Clone, Copy, Default)]
pub(crate) struct Output(pub OutputCallback, pub *mut c_void);

impl io::Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let (Some(callback), false) = (self.0, bytes.is_empty())
            // SAFETY: the host vouches for its callback, and the bytes outlive the call.
            && unsafe { callback(self.1, bytes.as_ptr().cast(), bytes.len()) } != RDFPUSH_CONTINUE
        {
            return Err(io::Error::other("the output callback stopped the writer"));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) type WriterStep =
    Box<dyn FnOnce(WriterBuilder) -> Result<WriterBuilder, rdfpush::Error>>;

/// A builder needs its format first, and C may set that last, so options wait here as steps.
#[derive(Default)]
pub(crate) struct WriterSetup {
    pub format: Option<Format>,
    pub steps: Vec<WriterStep>,
    pub output: Output,
}

pub(crate) enum WriterState {
    New(WriterSetup),
    Started(Box<Writer<Output>>),
    Finished,
    Panicked,
}

impl Default for WriterState {
    fn default() -> Self {
        Self::New(WriterSetup::default())
    }
}

impl WriterState {
    /// The writer, which the first call builds.
    pub fn start(&mut self) -> Result<&mut Writer<Output>, Fault> {
        if let Self::New(setup) = self {
            if setup.output.0.is_none() {
                let message = "rdfpush_writer_set_output_callback() must be called first";
                return Err(Fault::bad_call(message));
            }
            let setup = mem::take(setup);
            let mut builder = Writer::builder(setup.format.unwrap_or(Format::NQuads));
            for step in setup.steps {
                builder = step(builder)?;
            }
            *self = Self::Started(Box::new(builder.build_with_output(setup.output)));
        }
        match self {
            Self::Started(writer) => Ok(writer),
            Self::Finished => Err(Fault::finished()),
            _ => Err(Fault::writer_bug()),
        }
    }
}

/// Runs `call` unless `writer` is null or busy, stops any panic, and keeps the fault for the host.
pub(crate) unsafe fn guard(
    writer: *mut WriterHandle,
    call: impl FnOnce(&mut WriterState) -> Result<(), Fault>,
) -> Status {
    let Some(handle) = (unsafe { writer.as_ref() }) else {
        return Status::RdfpushBadArgument;
    };
    let result = match handle.state.try_borrow_mut() {
        Err(_) => Err(Fault::bad_call(
            "a writer cannot be used inside its own callback",
        )),
        Ok(mut state) => catch_unwind(AssertUnwindSafe(|| call(&mut state))).unwrap_or_else(|_| {
            let broken = mem::replace(&mut *state, WriterState::Panicked);
            let _ = catch_unwind(AssertUnwindSafe(|| drop(broken)));
            Err(Fault::writer_bug())
        }),
    };
    handle.failure.record(result)
}

/// Like [`guard`], for calls that must come before the statements.
pub(crate) unsafe fn configure(
    writer: *mut WriterHandle,
    call: impl FnOnce(&mut WriterSetup) -> Result<(), Fault>,
) -> Status {
    unsafe {
        guard(writer, |state| match state {
            WriterState::New(setup) => call(setup),
            WriterState::Panicked => Err(Fault::writer_bug()),
            _ => Err(Fault::bad_call(
                "options must be set before the writer is used",
            )),
        })
    }
}
