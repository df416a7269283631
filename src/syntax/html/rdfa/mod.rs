//! [RDFa Core 1.1](https://www.w3.org/TR/rdfa-core/) over the events of any markup, with the rules
//! that HTML+RDFa and XHTML+RDFa add.

mod element;
mod foreign_names;
mod graph;
mod initial_context;
mod markup;
mod names;
mod patterns;
mod sequence;
mod term;
mod time;

pub(crate) use element::{Foreign, Host, Tag, check_held, is_void};
pub(crate) use names::{ITEM_COST, charge};
pub(crate) use sequence::Rdfa;
pub(crate) use term::{Checked, Node};
pub(crate) use time::datatype as time_datatype;
