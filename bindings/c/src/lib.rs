//! The C interface of rdfpush.
//!
//! cbindgen turns the public items and their comments into `include/rdfpush.h`. The rules at the
//! top of that file (see `cbindgen.toml`) are the safety contract of every function here.

#![expect(
    clippy::enum_variant_names,
    reason = "C enumerators share one namespace, so each carries the prefix"
)]

// First, since the header lists functions in this order.
mod parser;

mod callbacks;
mod error;
mod format;
mod handle;
mod jsonld;
mod options;
mod remedy;
mod statement;
mod term;
mod writer;
mod writer_handle;
