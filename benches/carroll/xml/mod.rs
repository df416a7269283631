//! The library's XML layer, with a way to keep a start tag after its event.

#[path = "../../../src/xml/aside.rs"]
mod aside;
#[path = "../../../src/xml/attributes.rs"]
mod attributes;
#[path = "../../../src/xml/bindings.rs"]
mod bindings;
#[path = "../../../src/xml/canonical.rs"]
mod canonical;
#[path = "../../../src/xml/chars.rs"]
mod chars;
#[path = "../../../src/xml/content.rs"]
mod content;
#[path = "../../../src/xml/cursor.rs"]
mod cursor;
#[path = "../../../src/xml/declaration.rs"]
mod declaration;
#[path = "../../../src/xml/document.rs"]
mod document;
#[path = "../../../src/xml/dtd.rs"]
mod dtd;
#[path = "../../../src/xml/element.rs"]
mod element;
#[path = "../../../src/xml/entities.rs"]
mod entities;
#[path = "../../../src/xml/markup_end.rs"]
mod markup_end;
#[path = "../../../src/xml/names.rs"]
mod names;
#[path = "../../../src/xml/open.rs"]
mod open;
#[path = "../../../src/xml/origin.rs"]
mod origin;
#[path = "../../../src/xml/parser.rs"]
mod parser;
#[path = "../../../src/xml/prolog.rs"]
mod prolog;
#[path = "../../../src/xml/tag.rs"]
mod tag;

pub(crate) use crate::text::name_chars::is_ncname;
#[cfg(feature = "annotated")]
pub(crate) use bindings::XML;
pub(crate) use canonical::Canonical;
pub(crate) use chars::why_not_ncname;
pub(crate) use document::{Handler, Whitespace, XmlParser};
pub(crate) use names::Name;
pub(crate) use origin::Origin;
pub(crate) use tag::{Attribute, StartTag};

/// The attributes of a start tag, without its text and its names.
#[derive(Clone)]
pub struct Attributes(attributes::Attributes);

impl<'a, Class> StartTag<'a, Class> {
    /// The cache that the attributes refer to, and a copy of them.
    pub fn to_parts(&self) -> (&'a [Name<Class>], Attributes) {
        (self.names, Attributes(self.list.clone()))
    }

    pub fn from_parts(
        name: &'a Name<Class>,
        (names, attributes): (&'a [Name<Class>], &'a Attributes),
        document: &'a str,
        offset: u64,
    ) -> Self {
        Self {
            name,
            parent: "",
            offset,
            names,
            list: &attributes.0,
            text: &document[offset as usize..],
        }
    }
}
