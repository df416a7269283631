//! A start tag, as a handler sees it.

use super::attributes::Attributes;
use super::names::Name;
use super::open::Ancestors;

/// A well-formed start tag, with its names expanded and its values normalised.
pub(crate) struct StartTag<'a, Class> {
    pub name: &'a Name<Class>,
    pub ancestors: Ancestors<'a, Class>,
    pub offset: u64,
    pub(super) list: &'a Attributes,
    /// The input from the tag's `<` on.
    pub(super) text: &'a str,
}

pub(crate) struct Attribute<'a, Class> {
    pub name: &'a Name<Class>,
    pub value: &'a str,
    pub offset: u64,
}

impl<'a, Class> StartTag<'a, Class> {
    #[inline]
    pub fn is_root(&self) -> bool {
        self.ancestors.depth() == 0
    }

    /// The names of the attributes, namespace declarations included.
    #[inline]
    pub fn attribute_names(&self) -> impl Iterator<Item = &'a Name<Class>> + use<'a, Class> {
        let names = self.ancestors.names;
        self.list
            .entries
            .iter()
            .map(move |entry| &names[entry.name])
    }

    #[inline(always)]
    pub fn attribute(&self, index: usize) -> Attribute<'a, Class> {
        let entry = &self.list.entries[index];
        Attribute {
            name: &self.ancestors.names[entry.name],
            value: self.list.value(entry, self.text),
            offset: entry.offset,
        }
    }

    #[cfg(feature = "html")]
    pub fn attribute_count(&self) -> usize {
        self.list.entries.len()
    }

    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'a, Class>> {
        (0..self.list.entries.len()).map(|index| self.attribute(index))
    }
}
