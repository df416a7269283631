//! The library's hints, in the names of the package's options.

use rdfpush::{Error, Remedy};
use rdfpush_terms::camel_case;

pub fn in_javascript(error: &Error) -> Error {
    error.reworded(" and ", |remedy| Some(format!("`{}`", option(remedy))))
}

fn option(remedy: Remedy) -> String {
    let name = match remedy.name() {
        "from" | "to" => "format".into(),
        "base" => "baseIRI".into(),
        "map" => "remoteContexts".into(),
        "fetch-contexts" => "loadContext".into(),
        name => camel_case(name),
    };
    match remedy.value() {
        Some(value) => format!("{name}: '{value}'"),
        None => name,
    }
}
