//! The library's XML layer, with a way to keep a start tag after its event.

#[path = "../../../../src/engine/xml/aside.rs"]
mod aside;
#[path = "../../../../src/engine/xml/attributes.rs"]
mod attributes;
#[path = "../../../../src/engine/xml/bindings.rs"]
mod bindings;
#[path = "../../../../src/engine/xml/canonical.rs"]
mod canonical;
#[path = "../../../../src/engine/xml/chars.rs"]
mod chars;
#[path = "../../../../src/engine/xml/content.rs"]
mod content;
#[path = "../../../../src/engine/xml/cursor.rs"]
mod cursor;
#[path = "../../../../src/engine/xml/declaration.rs"]
mod declaration;
#[path = "../../../../src/engine/xml/document.rs"]
mod document;
#[path = "../../../../src/engine/xml/dtd.rs"]
mod dtd;
#[path = "../../../../src/engine/xml/element.rs"]
mod element;
#[path = "../../../../src/engine/xml/entities.rs"]
mod entities;
#[path = "../../../../src/engine/xml/familiar.rs"]
mod familiar;
#[path = "../../../../src/engine/xml/markup_end.rs"]
mod markup_end;
#[path = "../../../../src/engine/xml/names.rs"]
mod names;
#[path = "../../../../src/engine/xml/open.rs"]
mod open;
#[path = "../../../../src/engine/xml/origin.rs"]
mod origin;
#[path = "../../../../src/engine/xml/parser.rs"]
mod parser;
#[path = "../../../../src/engine/xml/prolog.rs"]
mod prolog;
#[path = "../../../../src/engine/xml/tag.rs"]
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

/// The attributes of a start tag, without its text and its names.
#[derive(Clone)]
pub struct Attributes(attributes::Attributes);

impl<'a, Class> StartTag<'a, Class> {
    /// The cache that the attributes refer to, and a copy of them.
    pub fn to_parts(&self) -> (&'a [Name<Class>], Attributes) {
        (self.ancestors.names, Attributes(self.list.clone()))
    }

    pub fn from_parts(
        name: &'a Name<Class>,
        (names, attributes): (&'a [Name<Class>], &'a Attributes),
        document: &'a str,
        offset: u64,
    ) -> Self {
        Self {
            name,
            ancestors: Ancestors { stack: &[], names },
            offset,
            list: &attributes.0,
            text: &document[offset as usize..],
        }
    }
}
