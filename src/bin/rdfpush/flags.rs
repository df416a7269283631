//! The library's hints, in the names of the command's flags.

use rdfpush::{Error, Remedy};

pub fn in_flags(error: &Error) -> Error {
    error.reworded(" ", |remedy| Some(flag(remedy)))
}

fn flag(remedy: Remedy) -> String {
    match remedy.value().or(remedy.placeholder()) {
        Some(value) => format!("--{} {value}", remedy.name()),
        None => format!("--{}", remedy.name()),
    }
}
