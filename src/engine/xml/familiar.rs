//! Most start tags begin as the last one with their name did. Knowing that, the search for the tag's
//! end can start after its first attribute, and nothing before needs a second look. That saves
//! a tenth of the instructions for RDF/XML.

use super::Origin;
use super::attributes::plain_value_end;
use super::names::Name;
use super::open::Elements;
use crate::common::text::scan;

/// The start of a tag: a name that is cached, and perhaps an attribute. It leaves no quote open.
#[derive(Clone, Copy)]
pub(super) struct Familiar {
    pub name: usize,
    pub length: usize,
    /// Its names are expanded already, and it declares no prefix.
    pub is_expanded: bool,
}

impl<Class: Default> Elements<Class> {
    /// `text` starts at a `<`, and may end before the tag does. An attribute that is part of the
    /// result has been added to the list.
    #[inline]
    pub(super) fn recognise(&mut self, text: &str, origin: Origin) -> Option<Familiar> {
        let bytes = text.as_bytes();
        self.attributes.clear();
        let name_end = scan::find(bytes, 1, |b| b.is_space() | b.is(b'>'));
        let index = self.names.recall(&bytes[1..name_end], false)?;
        let name = &self.names.list[index];
        let mut familiar = Familiar {
            name: index,
            length: name_end,
            is_expanded: name.is_expanded_under(&self.bindings),
        };
        if let Some(guess) = name.first_attribute
            && let Some(attribute) = self.names.list.get(guess)
            && let Some(start) = value_start(bytes, name_end, attribute)
            && let end = plain_value_end(bytes, start, b'"')
            && bytes.get(end) == Some(&b'"')
        {
            self.attributes
                .add_plain(guess, start..end, origin.at(name_end + 1));
            familiar.length = end + 1;
            familiar.is_expanded &=
                !attribute.is_declaration && attribute.is_expanded_under(&self.bindings);
        }
        Some(familiar)
    }
}

/// Where ` name="` ends, if it stands at `at`.
#[inline]
fn value_start<Class>(bytes: &[u8], at: usize, name: &Name<Class>) -> Option<usize> {
    let end = at + name.qname.len() + " =\"".len();
    match bytes.get(at..end)? {
        [b' ', qname @ .., b'=', b'"'] if scan::same(qname, name.qname.as_bytes()) => Some(end),
        _ => None,
    }
}
