//! A non-validating XML processor with namespaces, pushed text and built on quick-xml. It knows
//! nothing of RDF, and loads nothing external.
//!
//! quick-xml cuts a window of text into events: tags with its `ElementParser`, and all else with
//! its `Reader`. It cannot resume inside a construct, and leaves most of well-formedness and all
//! of the DTD to its caller, so the rest is here.

mod aside;
mod attributes;
mod bindings;
mod canonical;
mod chars;
mod content;
mod cursor;
mod declaration;
mod document;
mod dtd;
mod element;
mod entities;
mod familiar;
mod markup_end;
mod names;
mod open;
mod origin;
mod parser;
mod prolog;
mod tag;

pub(crate) use crate::common::text::name_chars::is_ncname;
#[cfg(feature = "annotated")]
pub(crate) use bindings::XML;
pub(crate) use canonical::Canonical;
pub(crate) use chars::why_not_ncname;
pub(crate) use document::{Handler, Whitespace, XmlParser};
pub(crate) use names::Name;
pub(crate) use open::Ancestors;
pub(crate) use origin::Origin;
pub(crate) use tag::{Attribute, StartTag};
