//! A writer's life and its options.

use std::ffi::{c_char, c_void};
use std::ptr;

use rdfpush::{Format, Writer, WriterBuilder};
use rdfpush_terms::Refusal;

use crate::error::{Error, Fault, Status};
use crate::format::format_argument;
use crate::handle::argument;
use crate::statement::{self, text_argument};
use crate::term::{Statement, Text};
use crate::writer_handle::{
    Output, OutputCallback, WriterHandle, WriterSetup, WriterState, configure, guard,
};

/// Makes a writer of N-Quads. The result is never NULL; pass it to rdfpush_writer_free().
#[unsafe(no_mangle)]
pub extern "C" fn rdfpush_writer_new() -> *mut WriterHandle {
    Box::into_raw(Box::default())
}

/// Writes a statement, such as one that a parser's callback was given. If you make it yourself,
/// only the fields of each term's kind are read, empty text may have NULL for its data, and a
/// literal with an empty datatype has the one that its language and direction imply.
///
/// IRIs must be absolute, and they and language tags must fit the grammar of N-Triples. A blank
/// node may have any label: one that no syntax can carry is replaced, and no two become one. After
/// RDFPUSH_REFUSED or RDFPUSH_BAD_ARGUMENT the statement is left out, and the writer can go on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_write(
    writer: *mut WriterHandle,
    statement: *const Statement,
) -> Status {
    unsafe { guard(writer, |state| statement::write(statement, state.start()?)) }
}

/// Offers a prefix, such as one that a parser's callback was given. It is left out, with no error,
/// if it is not sound or the syntax cannot declare it at this point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_offer_prefix(
    writer: *mut WriterHandle,
    name: Text,
    iri: Text,
) -> Status {
    unsafe {
        guard(writer, |state| {
            let name = text_argument(name, "prefix")?;
            let iri = text_argument(iri, "prefix's IRI")?;
            state.start()?.prefix(name, iri);
            Ok(())
        })
    }
}

/// Passes every statement so far to the output callback, which otherwise gets large blocks. A
/// pretty writer has nothing to pass before the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_flush(writer: *mut WriterHandle) -> Status {
    let flush = |state: &mut WriterState| Ok(state.start()?.flush().map_err(Refusal::from)?);
    unsafe { guard(writer, flush) }
}

/// Ends the document, and passes the rest of it to the output callback. Call it after a fault too,
/// to make a whole document of what came before. After success, writing and finishing give
/// RDFPUSH_BAD_CALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_finish(writer: *mut WriterHandle) -> Status {
    unsafe {
        guard(writer, |state| {
            state.start()?.finish().map_err(Refusal::from)?;
            *state = WriterState::Finished;
            Ok(())
        })
    }
}

/// Frees a writer, finished or not, and calls no callback. NULL is allowed. Inside the writer's own
/// callback it frees nothing and gives RDFPUSH_BAD_CALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_free(writer: *mut WriterHandle) -> Status {
    if writer.is_null() {
        return Status::RdfpushOk;
    }
    unsafe {
        let status = guard(writer, |state| {
            *state = WriterState::Finished;
            Ok(())
        });
        if status != Status::RdfpushBadCall {
            drop(Box::from_raw(writer));
        }
        status
    }
}

/// Why the writer's latest failed call failed, or NULL if none has or `writer` is NULL. The error
/// has no position, and is valid until another call on the writer fails, or the writer is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_get_error(writer: *const WriterHandle) -> *const Error {
    unsafe { writer.as_ref() }.map_or(ptr::null(), |handle| handle.failure.latest())
}

/// Sets the function that takes the document, and the `data` to pass to it. A writer needs one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_set_output_callback(
    writer: *mut WriterHandle,
    callback: OutputCallback,
    data: *mut c_void,
) -> Status {
    unsafe {
        configure(writer, |setup| {
            setup.output = Output(callback, data);
            Ok(())
        })
    }
}

/// Sets the syntax by a name from rdfpush_format_name(). The default is "nquads". Web pages
/// cannot be written, so "html" and "rdfa-xml" give RDFPUSH_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_set_format(
    writer: *mut WriterHandle,
    name: *const c_char,
) -> Status {
    unsafe {
        configure(writer, |setup| {
            let format = format_argument(name)?;
            if !format.is_writable() {
                return Err(Fault::bad_argument(&format!(
                    "{format} can be read, but not written"
                )));
            }
            setup.format = Some(format);
            Ok(())
        })
    }
}

/// Tries the option first, so that a bad value fails its own call.
fn add(
    setup: &mut WriterSetup,
    option: impl Fn(WriterBuilder) -> Result<WriterBuilder, rdfpush::Error> + 'static,
) -> Result<(), Fault> {
    drop(option(Writer::builder(Format::TriG)).map_err(Fault::bad_option)?);
    setup.steps.push(Box::new(option));
    Ok(())
}

unsafe fn set<T: Copy + 'static>(
    writer: *mut WriterHandle,
    option: fn(WriterBuilder, T) -> WriterBuilder,
    value: T,
) -> Status {
    unsafe {
        configure(writer, |setup| {
            add(setup, move |builder| Ok(option(builder, value)))
        })
    }
}

/// Writes for people: each subject and statement once, with blank nodes and lists nested. The
/// statements are kept until the end. N-Triples and N-Quads ignore it. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_set_pretty(
    writer: *mut WriterHandle,
    pretty: bool,
) -> Status {
    unsafe { set(writer, WriterBuilder::pretty, pretty) }
}

/// Adds a prefix, named without its colon, which goes before any that is offered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_set_prefix(
    writer: *mut WriterHandle,
    name: *const c_char,
    iri: *const c_char,
) -> Status {
    unsafe {
        configure(writer, |setup| {
            let name = argument(name, "prefix")?.to_owned();
            let iri = argument(iri, "prefix's IRI")?.to_owned();
            add(setup, move |builder| builder.prefix(&name, &iri))
        })
    }
}

/// Declares an absolute IRI as the base, and makes IRIs relative to it where the syntax can.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_set_relative_to(
    writer: *mut WriterHandle,
    iri: *const c_char,
) -> Status {
    unsafe {
        configure(writer, |setup| {
            let iri = argument(iri, "base IRI")?.to_owned();
            add(setup, move |builder| builder.relative_to(&iri))
        })
    }
}

/// Puts every statement in the default graph, whatever its own. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_set_merge_graphs(
    writer: *mut WriterHandle,
    merge: bool,
) -> Status {
    unsafe { set(writer, WriterBuilder::merge_graphs, merge) }
}

/// Bounds the bytes for the statements that a pretty writer keeps. The default is 1 GiB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_writer_set_max_kept_size(
    writer: *mut WriterHandle,
    bytes: usize,
) -> Status {
    unsafe { set(writer, WriterBuilder::max_kept_size, bytes) }
}
