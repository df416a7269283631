//! The stack of open elements, with the names and namespaces that they use.

use super::attributes::Attributes;
use super::bindings::Bindings;
use super::names::Names;

#[derive(Clone)]
pub(super) struct Open {
    pub name: usize,
    /// How many bindings there were before it.
    pub bindings: usize,
}

#[derive(Clone, Default)]
pub(super) struct Elements<Class> {
    pub stack: Vec<Open>,
    pub bindings: Bindings,
    pub names: Names<Class>,
    pub attributes: Attributes,
}

impl<Class> Elements<Class> {
    #[inline]
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    #[inline]
    pub fn innermost(&self) -> &str {
        self.stack
            .last()
            .map_or("", |open| &self.names.list[open.name].qname)
    }

    /// The names of the open elements, innermost first.
    pub fn open(&self) -> impl Iterator<Item = &str> {
        (self.stack.iter().rev()).map(|open| &*self.names.list[open.name].qname)
    }
}
