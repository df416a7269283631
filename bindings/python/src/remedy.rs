//! The library's hints, in the names of Python's keywords and of Spark's options.

use rdfpush::{Error, Remedy};
use rdfpush_terms::camel_case;

pub type Wording = fn(&Error) -> Error;

pub fn in_python(error: &Error) -> Error {
    error.reworded(", ", |remedy| Some(keyword(remedy)))
}

/// Where one call reads and writes, `format` is the syntax of the source, and `to` that of the output.
pub fn beside_a_source(error: &Error) -> Error {
    error.reworded(", ", |remedy| match (remedy.name(), remedy.value()) {
        ("to", Some(format)) => Some(format!("to={format:?}")),
        _ => Some(keyword(remedy)),
    })
}

pub fn in_spark(error: &Error) -> Error {
    error.reworded("", spark_option)
}

fn name(remedy: Remedy) -> &'static str {
    match remedy.name() {
        "from" | "to" => "format",
        name => name,
    }
}

fn keyword(remedy: Remedy) -> String {
    let name = name(remedy).replace('-', "_");
    match (remedy.name(), remedy.value()) {
        ("explain", _) => "rdfpush.explain()".into(),
        ("map", _) => "map={URL: PATH}".into(),
        (_, Some(value)) => format!("{name}={value:?}"),
        _ if remedy.is_switch() => format!("{name}=True"),
        _ => format!("{name}="),
    }
}

fn spark_option(remedy: Remedy) -> Option<String> {
    let value = match (remedy.name(), remedy.value()) {
        ("pretty" | "max-kept-size" | "max-canonical-work", _) => return None,
        ("map", _) => "\"URL=PATH\"".into(),
        (_, Some(value)) => format!("{value:?}"),
        _ if remedy.is_switch() => "\"true\"".into(),
        _ => "...".into(),
    };
    Some(format!(".option({:?}, {value})", camel_case(name(remedy))))
}
