//! Statuses, and errors in the shape that C reads.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::ptr;

use rdfpush::Code;
use rdfpush_terms::Refusal;

use crate::remedy::in_c;

/// The result of a call. Every failure is negative, and later versions may add more. Positive
/// values are kept for results that a host has to opt in to.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The call did its work.
    RdfpushOk = 0,
    /// Only from rdfpush_feed_some() and rdfpush_finish_some(): there is work left, so call again.
    RdfpushMore = 1,
    /// The input has a fatal fault, or passes a limit. The parse is over.
    RdfpushBadInput = -1,
    /// The statement callback ended the parse, or the output callback the writing.
    RdfpushStopped = -2,
    /// An argument is NULL, is not UTF-8, or has a value that is not allowed. Nothing changed.
    RdfpushBadArgument = -3,
    /// The call is not allowed at this time, as inside a callback. Nothing changed.
    RdfpushBadCall = -4,
    /// A bug in rdfpush. The parse is over, and the parser can still be freed.
    RdfpushInternalError = -5,
    /// A writer left the statement out: it is not RDF, the syntax cannot express it, or there is no
    /// room to keep it. The writer can go on.
    RdfpushRefused = -6,
}

/// What a fault did.
#[repr(i32)]
#[derive(Clone, Copy)]
pub enum Severity {
    /// The input was read on.
    RdfpushWarning = 1,
    /// A part of the input was dropped.
    RdfpushSkipped = 2,
    /// The call failed.
    RdfpushFatal = 3,
}

/// A place in the input.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Position {
    /// The offset from 0. For input in another encoding, it counts in the UTF-8 text.
    pub byte: u64,
    /// The line, from 1.
    pub line: u64,
    /// The column in characters, from 1.
    pub column: u64,
}

impl From<rdfpush::Position> for Position {
    fn from(position: rdfpush::Position) -> Self {
        Self {
            byte: position.byte(),
            line: position.line(),
            column: position.column(),
        }
    }
}

/// A fault in the input or in a call. Its strings end with NUL.
#[repr(C)]
pub struct Error {
    /// A stable name, such as "invalid-iri". Beside the codes of the library there are
    /// "bad-argument", "bad-call" and "internal-error".
    pub code: *const c_char,
    /// The cause, on one line, without the position. Its wording may change.
    pub message: *const c_char,
    /// What would get past the fault, or NULL. An option goes by its setter, with the command's
    /// flag after it: `rdfpush_set_skip_errors() [--skip-errors]`.
    pub hint: *const c_char,
    /// Where the fault is. All zero if it is not about the input.
    pub position: Position,
    /// What the fault did.
    pub severity: Severity,
    /// The error's name in the syntax's own spec, such as JSON-LD's "invalid IRI mapping", or NULL.
    pub spec_code: *const c_char,
}

/// Owns the strings that an [`Error`] points to.
pub(crate) struct Fault {
    pub status: Status,
    code: CString,
    message: CString,
    hint: Option<CString>,
    spec_code: Option<CString>,
    position: Position,
    severity: Severity,
}

/// A handle's latest fault, and the view of it that the host may hold.
#[derive(Default)]
pub(crate) struct Failure(RefCell<Option<(Error, Fault)>>);

impl Failure {
    pub fn record(&self, result: Result<(), Fault>) -> Status {
        let Err(fault) = result else {
            return Status::RdfpushOk;
        };
        let mut failure = self.0.borrow_mut();
        // The view is taken again once the strings' owner has stopped moving.
        let (view, fault) = failure.insert((fault.view(), fault));
        *view = fault.view();
        fault.status
    }

    pub fn latest(&self) -> *const Error {
        self.0
            .borrow()
            .as_ref()
            .map_or(ptr::null(), |(view, _)| view)
    }
}

/// The hint for a context that was never answered, which names both ways to give one.
const HOW_TO_LOAD: &str = "give it with rdfpush_set_remote_context(), or answer rdfpush_get_needed_context() with rdfpush_supply_context()";

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

impl Fault {
    fn new(status: Status, code: &str, message: &str) -> Self {
        Self {
            status,
            code: c_string(code),
            message: c_string(message),
            hint: None,
            spec_code: None,
            position: Position::default(),
            severity: Severity::RdfpushFatal,
        }
    }

    pub fn bad_argument(message: &str) -> Self {
        Self::new(Status::RdfpushBadArgument, "bad-argument", message)
    }

    pub fn bad_call(message: &str) -> Self {
        Self::new(Status::RdfpushBadCall, "bad-call", message)
    }

    pub fn internal() -> Self {
        let message = "a bug in rdfpush ended the parse";
        Self::new(Status::RdfpushInternalError, "internal-error", message)
    }

    pub fn writer_bug() -> Self {
        Self {
            message: c_string("a bug in rdfpush ended the writing"),
            ..Self::internal()
        }
    }

    pub fn finished() -> Self {
        let message = "the document is finished";
        Self::new(Status::RdfpushBadCall, Code::Finished.name(), message)
    }

    pub fn bad_option(error: rdfpush::Error) -> Self {
        Self {
            status: Status::RdfpushBadArgument,
            position: Position::default(),
            ..error.into()
        }
    }

    pub fn unknown(kind: &str, name: &str, known: impl Iterator<Item = &'static str>) -> Self {
        let known = known.collect::<Vec<_>>().join(", ");
        Self {
            hint: Some(c_string(&format!("the {kind}s are {known}"))),
            ..Self::bad_argument(&format!("{name:?} is not a known {kind}"))
        }
    }

    pub fn view(&self) -> Error {
        Error {
            code: self.code.as_ptr(),
            message: self.message.as_ptr(),
            hint: self.hint.as_ref().map_or(ptr::null(), |hint| hint.as_ptr()),
            position: self.position,
            severity: self.severity,
            spec_code: self
                .spec_code
                .as_ref()
                .map_or(ptr::null(), |code| code.as_ptr()),
        }
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        let status = match refusal.code {
            Code::Io => Status::RdfpushStopped,
            _ => Status::RdfpushRefused,
        };
        let error = refusal.error.as_ref().map(in_c);
        Self {
            hint: error.as_ref().and_then(rdfpush::Error::hint).map(c_string),
            ..Self::new(status, refusal.code.name(), &refusal.message)
        }
    }
}

impl From<rdfpush::Error> for Fault {
    fn from(error: rdfpush::Error) -> Self {
        let error = in_c(&error);
        let status = match error.code() {
            Code::Stopped => Status::RdfpushStopped,
            Code::Finished => Status::RdfpushBadCall,
            _ => Status::RdfpushBadInput,
        };
        Self {
            hint: error
                .needed_context()
                .map(|_| HOW_TO_LOAD)
                .or(error.hint())
                .map(c_string),
            spec_code: error.spec_code().map(c_string),
            position: if error.has_position() {
                error.position().into()
            } else {
                Position::default()
            },
            severity: match error.severity() {
                rdfpush::Severity::Fatal => Severity::RdfpushFatal,
                rdfpush::Severity::Skipped => Severity::RdfpushSkipped,
                _ => Severity::RdfpushWarning,
            },
            ..Self::new(status, error.code().name(), error.message())
        }
    }
}
