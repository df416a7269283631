//! The library's hints, in the names of the C interface.

use rdfpush::{Error, Limit, Remedy};

pub(crate) fn in_c(error: &Error) -> Error {
    // Released headers say that a hint has the command's flag, and programs look for it there.
    error.reworded(" and ", |remedy| {
        Some(format!("{} [--{}]", call(remedy)?, remedy.name()))
    })
}

fn call(remedy: Remedy) -> Option<String> {
    let name = remedy.name();
    if Limit::ALL.iter().any(|limit| limit.name() == name) {
        return Some(format!("rdfpush_set_limit({name:?})"));
    }
    let option = name.replace('-', "_");
    let function = match name {
        "fetch-contexts" => return None,
        "from" => "set_format".into(),
        "to" => "writer_set_format".into(),
        "base" => "set_base_iri".into(),
        "map" => "set_remote_context".into(),
        "pretty" | "merge-graphs" | "max-kept-size" => format!("writer_set_{option}"),
        _ => format!("set_{option}"),
    };
    Some(match remedy.value() {
        Some(value) => format!("rdfpush_{function}({value:?})"),
        None => format!("rdfpush_{function}()"),
    })
}
