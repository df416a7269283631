//! The sink that calls the host.

use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rdfpush::oxrdf::QuadRef;

use crate::error::{Error, Fault, Position, Status};
use crate::handle::{Handle, configure};
use crate::term::{Layout, Statement, Text};

/// What a statement callback may ask about its statement.
pub struct Locator<'a, 'b>(&'a mut rdfpush::Locator<'b>);

/// From a statement callback: go on.
pub const RDFPUSH_CONTINUE: c_int = 0;
/// From a statement callback: end the parse with RDFPUSH_STOPPED.
#[expect(dead_code, reason = "only the header needs it")]
pub const RDFPUSH_STOP: c_int = 1;

/// Takes a statement, and returns RDFPUSH_CONTINUE or RDFPUSH_STOP. Other values are reserved;
/// today they stop too.
pub type StatementCallback = Option<
    unsafe extern "C" fn(
        data: *mut c_void,
        statement: *const Statement,
        locator: *mut Locator,
    ) -> c_int,
>;

/// Takes a prefix that the document declares, without its colon. It may be empty, and may be
/// declared again later.
pub type PrefixCallback = Option<unsafe extern "C" fn(data: *mut c_void, name: Text, iri: Text)>;

/// Takes a warning or a skipped fault. A fatal one is the result of the call instead.
pub type DiagnosticCallback =
    Option<unsafe extern "C" fn(data: *mut c_void, diagnostic: *const Error)>;

#[derive(Default)]
pub(crate) struct Callbacks {
    statement: (StatementCallback, *mut c_void),
    prefix: (PrefixCallback, *mut c_void),
    diagnostic: (DiagnosticCallback, *mut c_void),
    layout: Layout,
}

impl rdfpush::Sink for Callbacks {
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut rdfpush::Locator<'_>) -> ControlFlow<()> {
        if let (Some(callback), data) = self.statement {
            let statement = self.layout.place(quad);
            // SAFETY: the host vouches for its callback, and the arguments outlive the call.
            if unsafe { callback(data, statement, &mut Locator(locator)) } != RDFPUSH_CONTINUE {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        if let (Some(callback), data) = self.prefix {
            // SAFETY: as in `quad`.
            unsafe { callback(data, name.into(), iri.into()) }
        }
    }

    fn diagnostic(&mut self, diagnostic: rdfpush::Error) {
        if let (Some(callback), data) = self.diagnostic {
            let fault = Fault::from(diagnostic);
            // SAFETY: as in `quad`.
            unsafe { callback(data, &fault.view()) }
        }
    }
}

/// Sets the function that takes statements, and the `data` to pass to it. With NULL, the default,
/// the input is only checked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_statement_callback(
    parser: *mut Handle,
    callback: StatementCallback,
    data: *mut c_void,
) -> Status {
    unsafe {
        configure(parser, |setup| {
            setup.callbacks.statement = (callback, data);
            Ok(())
        })
    }
}

/// Sets the function that takes prefixes, or NULL, and the `data` to pass to it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_prefix_callback(
    parser: *mut Handle,
    callback: PrefixCallback,
    data: *mut c_void,
) -> Status {
    unsafe {
        configure(parser, |setup| {
            setup.callbacks.prefix = (callback, data);
            Ok(())
        })
    }
}

/// Sets the function that takes warnings and skipped faults, or NULL, and the `data` to pass to it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_diagnostic_callback(
    parser: *mut Handle,
    callback: DiagnosticCallback,
    data: *mut c_void,
) -> Status {
    unsafe {
        configure(parser, |setup| {
            setup.callbacks.diagnostic = (callback, data);
            Ok(())
        })
    }
}

/// Where the statement was written: the latest start tag in RDF/XML, the subject in N-Triples and
/// N-Quads, and the latest term or value in Turtle, TriG and JSON-LD. It is worked out on demand.
/// All zero for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_locator_position(locator: *mut Locator) -> Position {
    let Some(locator) = (unsafe { locator.as_mut() }) else {
        return Position::default();
    };
    catch_unwind(AssertUnwindSafe(|| locator.0.position().into())).unwrap_or_default()
}

/// Makes rdfpush_feed_some() or rdfpush_finish_some() return as soon as it can, as if its budget
/// were spent. A few more statements may come first. Other calls go on. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_locator_pause(locator: *mut Locator) {
    if let Some(locator) = unsafe { locator.as_mut() } {
        locator.0.pause();
    }
}
