//! The values of expressions, and SPARQL's operators, functions and order over them.
//! docs/query-values.md says what they do where the specifications leave a choice.

mod aggregate;
mod call;
mod cast;
mod dialect;
mod environment;
mod equality;
mod function;
mod operators;
mod pattern;
mod size_limit;
mod sort;
mod strings;
mod term;
#[cfg(test)]
mod tests;

pub(super) use crate::common::xsd::fault::Fault;
pub(super) use crate::common::xsd::number::Arithmetic;
pub(super) use aggregate::{Accumulator, SetFunction};
pub(super) use environment::Environment;
pub(super) use equality::{EqualityIndex, EqualityIndexBuilder, NumberTypes};
pub(super) use function::Function;
pub(super) use operators::Comparison;
pub(super) use sort::{DateTypes, SortKey, reverse_order, write_text};
pub(super) use term::Value;
