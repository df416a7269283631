//! One setter for each option of [`ParserBuilder`].

use std::ffi::c_char;

use rdfpush::{Limit, Parser, ParserBuilder};

use crate::error::{Fault, Status};
use crate::format::format_argument;
use crate::handle::{Handle, argument, configure};

pub(crate) unsafe fn set<T: 'static>(
    parser: *mut Handle,
    option: fn(ParserBuilder, T) -> ParserBuilder,
    value: T,
) -> Status {
    unsafe {
        configure(parser, |setup| {
            setup
                .steps
                .push(Box::new(move |builder| Ok(option(builder, value))));
            Ok(())
        })
    }
}

unsafe fn set_text(
    parser: *mut Handle,
    option: fn(ParserBuilder, &str) -> Result<ParserBuilder, rdfpush::Error>,
    text: *const c_char,
    what: &str,
) -> Status {
    unsafe {
        configure(parser, |setup| {
            let text = argument(text, what)?.to_owned();
            // A trial, so that a bad value fails this call and not the first feed.
            drop(option(Parser::builder(None), &text).map_err(Fault::bad_option)?);
            setup
                .steps
                .push(Box::new(move |builder| option(builder, &text)));
            Ok(())
        })
    }
}

/// Sets the syntax by a name from rdfpush_format_name(), such as "rdfxml" or "turtle". With NULL,
/// the default, it is recognised from the first bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_format(parser: *mut Handle, name: *const c_char) -> Status {
    unsafe {
        configure(parser, |setup| {
            setup.format = if name.is_null() {
                None
            } else {
                Some(format_argument(name)?)
            };
            Ok(())
        })
    }
}

/// Sets the absolute IRI that relative ones are resolved against. Without one, they are faults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_base_iri(parser: *mut Handle, iri: *const c_char) -> Status {
    unsafe { set_text(parser, ParserBuilder::base_iri, iri, "base IRI") }
}

/// Reads the bytes in this encoding, whatever the document declares; a byte-order mark still has
/// the last word. The labels are those of the WHATWG Encoding Standard.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_encoding(parser: *mut Handle, label: *const c_char) -> Status {
    unsafe { set_text(parser, ParserBuilder::encoding, label, "encoding") }
}

/// Changes a limit, named as the command's option is: "max-depth", "max-token-size" and so on. For
/// an unknown name, the error's hint lists them all. SIZE_MAX turns a limit off.
///
/// The terms of all statements may have "max-output-allowance" bytes, and "max-output-ratio" more
/// for each byte that is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_limit(
    parser: *mut Handle,
    name: *const c_char,
    value: usize,
) -> Status {
    unsafe {
        configure(parser, |setup| {
            let name = argument(name, "limit")?;
            let limits = || Limit::ALL.iter().copied();
            let limit = limits()
                .find(|limit| limit.name() == name)
                .ok_or_else(|| Fault::unknown("limit", name, limits().map(Limit::name)))?;
            setup
                .steps
                .push(Box::new(move |builder| Ok(builder.limit(limit, value))));
            Ok(())
        })
    }
}

/// Reads on where faulty input has a clear meaning, with a warning each time. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_lenient(parser: *mut Handle, lenient: bool) -> Status {
    unsafe { set(parser, ParserBuilder::lenient, lenient) }
}

/// Drops the smallest part that is wrong, reports it and goes on. XML that is not well-formed
/// stays fatal, and so does passing a limit. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_skip_errors(parser: *mut Handle, skip: bool) -> Status {
    unsafe { set(parser, ParserBuilder::skip_errors, skip) }
}

/// Reads every rdf:RDF element inside other XML, such as SVG or XMP. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_embedded(parser: *mut Handle, embedded: bool) -> Status {
    unsafe { set(parser, ParserBuilder::embedded, embedded) }
}

/// With rdfpush_set_embedded(), gives each rdf:RDF its own blank nodes, as the records of an
/// OAI-PMH response need. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_separate_blank_nodes(
    parser: *mut Handle,
    separate: bool,
) -> Status {
    unsafe { set(parser, ParserBuilder::separate_blank_nodes, separate) }
}

/// Whether IRIs are checked against RFC 3987, as they are by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_check_iris(parser: *mut Handle, check: bool) -> Status {
    unsafe { set(parser, ParserBuilder::check_iris, check) }
}

/// Whether language tags are checked against BCP 47, as they are by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_check_language_tags(
    parser: *mut Handle,
    check: bool,
) -> Status {
    unsafe { set(parser, ParserBuilder::check_language_tags, check) }
}

/// Whether an rdf:ID used twice is a fault, as it is by default. The check takes memory for each
/// ID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_check_unique_ids(parser: *mut Handle, check: bool) -> Status {
    unsafe { set(parser, ParserBuilder::check_unique_ids, check) }
}

/// Makes generated blank node labels the same on every run. Parsers with different scopes never
/// generate the same label; by default each parser has a scope of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_blank_node_scope(parser: *mut Handle, scope: u64) -> Status {
    unsafe { set(parser, ParserBuilder::blank_node_scope, scope) }
}

/// Whether the document's own blank node labels are kept, as they are by default. If not, they are
/// moved into the parser's scope, so that documents can be merged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_set_keep_blank_node_labels(
    parser: *mut Handle,
    keep: bool,
) -> Status {
    unsafe { set(parser, ParserBuilder::keep_blank_node_labels, keep) }
}
