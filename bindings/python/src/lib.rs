//! The module `rdfpush._native`. The package around it gives the public names their defaults and docs.

#![deny(unsafe_code)]

mod arrow;
mod background;
mod batch;
mod check;
mod columns;
mod contexts;
mod errors;
mod listener;
mod objects;
mod options;
mod parser;
mod parts;
mod query;
mod reading;
mod remedy;
mod rows;
mod sets;
mod split;
mod terms;
mod write;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::arrow::{export_schema, export_stream};
    #[pymodule_export]
    use crate::check::{check, codes};
    #[pymodule_export]
    use crate::contexts::locate_context;
    #[pymodule_export]
    use crate::options::{Grammar, extension, format_name};
    #[pymodule_export]
    use crate::parser::{Parser, Reader};
    #[pymodule_export]
    use crate::parts::{Batches, Checkpoint, Part};
    #[pymodule_export]
    use crate::query::{Answers, Query};
    #[pymodule_export]
    use crate::sets::{Changes, sort, split};
    #[pymodule_export]
    use crate::split::{Lines, are_wanted, is_text, prove_cuts};
    #[pymodule_export]
    use crate::terms::{BlankNode, DefaultGraph, Literal, NamedNode, Position, Quad, Triple};
    #[pymodule_export]
    use crate::write::serialize;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
