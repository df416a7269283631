//! JSON-LD's options, and the pause for a remote context.

use std::ffi::{c_char, c_void};
use std::ptr;

use rdfpush::{Extract, Parser, ParserBuilder, ProcessingMode, RdfDirection};

use crate::callbacks::Callbacks;
use crate::error::{Fault, Status};
use crate::handle::{Handle, State, argument, byte_argument, configure, guard};
use crate::options::set;

unsafe fn set_choice<T: Copy + 'static>(
    parser: *mut Handle,
    option: fn(ParserBuilder, T) -> ParserBuilder,
    all: &[T],
    name_of: fn(T) -> &'static str,
    name: *const c_char,
    what: &str,
) -> Status {
    unsafe {
        configure(parser, |setup| {
            let name = argument(name, what)?;
            let choices = || all.iter().copied();
            let choice = choices()
                .find(|&choice| name_of(choice) == name)
                .ok_or_else(|| Fault::unknown(what, name, choices().map(name_of)))?;
            setup
                .steps
                .push(Box::new(move |builder| Ok(option(builder, choice))));
            Ok(())
        })
    }
}

fn answer(
    state: &mut State,
    call: impl FnOnce(&mut Parser<Callbacks>) -> Result<(), rdfpush::Error>,
) -> Result<(), Fault> {
    let paused = state.needed_context().is_some();
    // Without a pause the call does nothing, but a parse that is over gives its result again.
    if !matches!(state, State::New(_)) {
        call(state.start()?)?;
    }
    paused
        .then_some(())
        .ok_or_else(|| Fault::bad_call("the parser waits for no context"))
}

/// Relies on the key order of Streaming JSON-LD, so that a "@graph" of any size takes constant
/// memory. A key out of order is a fault. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_streaming(parser: *mut Handle, streaming: bool) -> Status {
    unsafe { set(parser, ParserBuilder::streaming, streaming) }
}

/// Gives the JSON document at `url` in advance, so that the parser does not pause for it. Call it
/// once for each URL. A fault in the document shows when it is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_remote_context(
    parser: *mut Handle,
    url: *const c_char,
    document: *const c_void,
    length: usize,
) -> Status {
    unsafe {
        configure(parser, |setup| {
            let url = argument(url, "URL")?.to_owned();
            let document = byte_argument(document, length, "document")?.to_vec();
            setup.steps.push(Box::new(move |builder| {
                Ok(builder.remote_context(&url, &document))
            }));
            Ok(())
        })
    }
}

/// Applies a context before the document's own. `json` is a context, a URL as a JSON string, or a
/// document with a "@context". A fault in it shows when the parse starts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_expand_context(
    parser: *mut Handle,
    json: *const c_void,
    length: usize,
) -> Status {
    unsafe {
        configure(parser, |setup| {
            let json = byte_argument(json, length, "context")?.to_vec();
            setup
                .steps
                .push(Box::new(move |builder| Ok(builder.expand_context(&json))));
            Ok(())
        })
    }
}

/// Sets the version of JSON-LD: "json-ld-1.1", the default, or "json-ld-1.0".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_processing_mode(
    parser: *mut Handle,
    name: *const c_char,
) -> Status {
    unsafe {
        set_choice(
            parser,
            ParserBuilder::processing_mode,
            ProcessingMode::ALL,
            ProcessingMode::name,
            name,
            "processing mode",
        )
    }
}

/// Keeps the "@direction" of JSON-LD strings, as "i18n-datatype", "compound-literal" or
/// "dir-lang-string". By default it is dropped with a warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_rdf_direction(
    parser: *mut Handle,
    name: *const c_char,
) -> Status {
    unsafe {
        set_choice(
            parser,
            ParserBuilder::rdf_direction,
            RdfDirection::ALL,
            RdfDirection::name,
            name,
            "RDF direction",
        )
    }
}

/// Chooses what is taken from a web page: a list of "rdfa", "jsonld" and "microdata", by default "rdfa,jsonld".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_extract(parser: *mut Handle, name: *const c_char) -> Status {
    unsafe {
        configure(parser, |setup| {
            let name = argument(name, "extraction")?;
            let names = Extract::ALL.iter().copied().map(Extract::name);
            let extract = Extract::from_name(name)
                .ok_or_else(|| Fault::unknown("extraction", name, names))?;
            setup
                .steps
                .push(Box::new(move |builder| Ok(builder.extract(extract))));
            Ok(())
        })
    }
}

/// The URL of the remote JSON-LD context that the parser waits for. NULL if there is none, inside
/// a callback, or if `parser` is NULL. Ask after each rdfpush_feed(), and again after each answer.
/// The string is valid until the pause is answered, the parse fails or the parser is freed.
///
/// A paused parser still takes chunks, and holds them up to the limit "max-held-size".
/// rdfpush_finish() then gives RDFPUSH_BAD_INPUT, with an error that names the URL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_get_needed_context(parser: *const Handle) -> *const c_char {
    (unsafe { parser.as_ref() })
        .filter(|handle| handle.state.try_borrow().is_ok())
        .and_then(|handle| Some(handle.needed_context.borrow().as_ref()?.as_ptr()))
        .unwrap_or(ptr::null())
}

/// Gives the JSON document that the parser waits for, at any time after the pause, and reads on.
/// The results are those of rdfpush_feed(), and RDFPUSH_BAD_CALL if it waits for none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_supply_context(
    parser: *mut Handle,
    document: *const c_void,
    length: usize,
) -> Status {
    unsafe {
        guard(parser, |state| {
            let document = byte_argument(document, length, "document")?;
            answer(state, |parser| parser.supply_context(document))
        })
    }
}

/// The same as rdfpush_supply_context(), for a document that redirects led to. The references in
/// it resolve against `url`, where it was found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_supply_context_from(
    parser: *mut Handle,
    url: *const c_char,
    document: *const c_void,
    length: usize,
) -> Status {
    unsafe {
        guard(parser, |state| {
            let url = argument(url, "url")?;
            let document = byte_argument(document, length, "document")?;
            answer(state, |parser| parser.supply_context_from(url, document))
        })
    }
}

/// Says why the document that the parser waits for cannot be had. That is a fault in the input:
/// RDFPUSH_BAD_INPUT, unless errors are skipped. RDFPUSH_BAD_CALL if it waits for none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_refuse_context(
    parser: *mut Handle,
    reason: *const c_char,
) -> Status {
    unsafe {
        guard(parser, |state| {
            let reason = argument(reason, "reason")?;
            answer(state, |parser| parser.refuse_context(reason))
        })
    }
}
