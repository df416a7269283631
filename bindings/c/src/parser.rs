//! A parser's life: new, feed, finish, free.

use std::ffi::{c_char, c_void};
use std::ptr;

use rdfpush::{Parser, Progress};

use crate::error::{Error, Fault, Position, Status};
use crate::format::c_name;
use crate::handle::{Handle, State, byte_argument, guard};

/// Makes a parser with the default options. The result is never NULL; pass it to rdfpush_free().
#[unsafe(no_mangle)]
pub extern "C" fn rdfpush_new() -> *mut Handle {
    Box::into_raw(Box::default())
}

/// Parses the next `length` bytes of the document. A chunk may have any size and end anywhere, and
/// `bytes` may be NULL if `length` is 0. Every statement that the chunk completes reaches the
/// callback before the call returns, unless JSON-LD pauses: see rdfpush_get_needed_context().
///
/// After RDFPUSH_BAD_INPUT or RDFPUSH_STOPPED, feeding and finishing give that result again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_feed(
    parser: *mut Handle,
    bytes: *const c_void,
    length: usize,
) -> Status {
    unsafe {
        guard(parser, |state| {
            let chunk = byte_argument(bytes, length, "chunk")?;
            Ok(state.start()?.feed(chunk)?)
        })
    }
}

/// Tells the parser that the document is over. This may yield the last statements, and fails if the
/// document is cut short. After success, feeding and finishing give RDFPUSH_BAD_CALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_finish(parser: *mut Handle) -> Status {
    unsafe { guard(parser, |state| Ok(state.start()?.finish()?)) }
}

/// Like rdfpush_feed(), but returns once it has done about `budget` units of work, or a callback
/// has called rdfpush_locator_pause(). A unit is a byte that is read or a byte of a term that is
/// given; 65536 take about a millisecond. Every call does some work.
///
/// It stores in `taken` how many bytes it took. On RDFPUSH_MORE, call it again with the others,
/// even if there are none. The answer to a needed context keeps to the same budget, so call it
/// again after that too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_feed_some(
    parser: *mut Handle,
    bytes: *const c_void,
    length: usize,
    budget: usize,
    taken: *mut usize,
) -> Status {
    unsafe {
        work(parser, |state| {
            if taken.is_null() {
                return Err(Fault::bad_argument("the place for the count is NULL"));
            }
            taken.write(0);
            let chunk = byte_argument(bytes, length, "chunk")?;
            let progress = state.start()?.feed_some(chunk, budget)?;
            taken.write(progress.taken());
            Ok(progress)
        })
    }
}

/// Like rdfpush_finish(), within a budget as for rdfpush_feed_some(). Call it for as long as it
/// gives RDFPUSH_MORE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_finish_some(parser: *mut Handle, budget: usize) -> Status {
    unsafe { work(parser, |state| Ok(state.start()?.finish_some(budget)?)) }
}

/// Like [`guard`], for a call that may leave work for the next.
unsafe fn work(
    parser: *mut Handle,
    call: impl FnOnce(&mut State) -> Result<Progress, Fault>,
) -> Status {
    let mut has_more = false;
    let status = unsafe {
        guard(parser, |state| {
            has_more = call(state)?.has_more();
            Ok(())
        })
    };
    if has_more {
        Status::RdfpushMore
    } else {
        status
    }
}

/// Starts on another document, wherever the last one has ended. The options and callbacks stay,
/// and cannot be changed. A blank node scope counts up by one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_reset(parser: *mut Handle) -> Status {
    unsafe {
        guard(parser, |state| {
            if !matches!(state, State::New(_)) {
                state.start()?.reset();
            }
            Ok(())
        })
    }
}

/// Stores how many faults have been skipped in this document, and how many warnings there have
/// been, with or without a diagnostic callback. Either pointer may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_get_fault_counts(
    parser: *mut Handle,
    skipped: *mut u64,
    warnings: *mut u64,
) -> Status {
    unsafe {
        guard(parser, |state| {
            let started = match state {
                State::New(_) => None,
                _ => Some(&*state.start()?),
            };
            if !skipped.is_null() {
                skipped.write(started.map_or(0, Parser::skipped_count));
            }
            if !warnings.is_null() {
                warnings.write(started.map_or(0, Parser::warning_count));
            }
            Ok(())
        })
    }
}

/// Frees a parser, finished or not, and calls no callback. NULL is allowed.
///
/// Inside one of the parser's own callbacks it frees nothing and gives RDFPUSH_BAD_CALL: return
/// RDFPUSH_STOP, and free the parser afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_free(parser: *mut Handle) -> Status {
    if parser.is_null() {
        return Status::RdfpushOk;
    }
    unsafe {
        let status = guard(parser, |state| {
            *state = State::default();
            Ok(())
        });
        if status != Status::RdfpushBadCall {
            drop(Box::from_raw(parser));
        }
        status
    }
}

/// Why the parser's latest failed call failed, or NULL if none has or `parser` is NULL. The error
/// is valid until another call on the parser fails, or the parser is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_get_error(parser: *const Handle) -> *const Error {
    unsafe { parser.as_ref() }.map_or(ptr::null(), |handle| handle.failure.latest())
}

/// The name of the syntax being read, as a static string, or NULL while it is unknown. A syntax
/// that is recognised is known once that rdfpush_feed() or rdfpush_finish() has returned.
/// Recognition takes N-Triples for "nquads", and Turtle for "trig".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_get_format(parser: *const Handle) -> *const c_char {
    c_name(unsafe { parser.as_ref() }.and_then(|handle| handle.format.get()))
}

/// Stores how far the input has been read, which is the place to name if its source fails. Inside
/// a callback, use rdfpush_locator_position() instead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_get_position(
    parser: *mut Handle,
    position: *mut Position,
) -> Status {
    unsafe {
        guard(parser, |state| {
            if position.is_null() {
                return Err(Fault::bad_argument("the position is NULL"));
            }
            position.write(match state {
                State::New(_) => Position {
                    byte: 0,
                    line: 1,
                    column: 1,
                },
                _ => state.start()?.position().into(),
            });
            Ok(())
        })
    }
}
