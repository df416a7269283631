//! The stack of open elements, with the names and namespaces that they use.

use super::attributes::Attributes;
use super::bindings::Bindings;
use super::names::{Name, Names};
use crate::Error;
use crate::common::error::Excerpt;
use crate::common::output::Output;
use crate::common::text::Landmark;

#[derive(Clone)]
pub(super) struct Open {
    pub name: usize,
    /// How many bindings there were before it.
    pub bindings: usize,
    pub start: Landmark,
}

/// The open elements, as a handler's messages need them.
pub(crate) struct Ancestors<'a, Class> {
    pub(super) stack: &'a [Open],
    pub(super) names: &'a [Name<Class>],
}

impl<'a, Class> Ancestors<'a, Class> {
    #[inline]
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// The name as written of the parent for 0, the grandparent for 1, and so on. It is empty if
    /// there is no such element.
    pub fn qname(&self, generation: usize) -> &'a str {
        let open = self.stack.iter().nth_back(generation);
        open.map_or("", |open| &self.names[open.name].qname)
    }

    /// Adds the hint that the parent's end tag may be missing, unless that is the root.
    pub fn suggest_unclosed(&self, error: Error, out: &mut Output<'_>) -> Error {
        let [_, .., parent] = self.stack else {
            return error;
        };
        let name = Excerpt(self.qname(0));
        let line = parent.start.line(|offset| out.position(offset));
        error.with_hint_at_line(format!(
            "{name}, which begins on line {line}, may not be closed"
        ))
    }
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
    pub fn forget_names_if_full(&mut self)
    where
        Class: Default,
    {
        if self.names.is_full() {
            self.names
                .restart(self.stack.iter_mut().map(|open| &mut open.name));
        }
    }

    pub fn is_small(&self) -> bool {
        const SMALL: usize = 256;
        self.stack.capacity() <= SMALL
            && self.names.list.len() <= SMALL
            && self.names.size + self.bindings.room() + self.attributes.room() <= SMALL * SMALL
    }

    /// Names stay cached, and are expanded again under the next bindings.
    pub fn close_all(&mut self) {
        self.stack.clear();
        self.bindings.truncate(0);
    }

    #[inline]
    pub fn innermost(&self) -> &str {
        self.stack
            .last()
            .map_or("", |open| &self.names.list[open.name].qname)
    }

    #[inline]
    pub fn ancestors(&self) -> Ancestors<'_, Class> {
        Ancestors {
            stack: &self.stack,
            names: &self.names.list,
        }
    }

    /// Notes the lines of the elements that began in the window and are still open.
    pub fn settle_starts(&mut self, out: &mut Output<'_>) {
        let settled = self.stack.iter().rposition(|open| open.start.is_settled());
        for open in &mut self.stack[settled.map_or(0, |last| last + 1)..] {
            open.start.settle(|offset| out.position(offset));
        }
    }

    /// The names of the open elements, innermost first.
    pub fn open(&self) -> impl Iterator<Item = &str> {
        self.stack
            .iter()
            .rev()
            .map(|open| &*self.names.list[open.name].qname)
    }
}
