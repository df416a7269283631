//! Strings and bare references under an ordinary property, which most values are. They give what
//! `values.rs` would, with no slot, head or frame, which saves about a sixth of the instructions.

use super::parts::{Graph, Link, Object};
use super::{Cursor, Step};
use crate::common::error::Result;
use crate::engine::json::Kind;
use crate::syntax::jsonld::context::{Context, Relative, Term};
use crate::syntax::jsonld::keyword::Keyword;

impl Cursor<'_, '_> {
    /// Whether the value at `at` is a whole object with nothing but a string for `@id`.
    #[inline]
    pub(super) fn is_reference(&self, context: &Context, at: u64) -> bool {
        self.tape.after(at) == Some(at + 4)
            && self.tape.kind(at + 1) == Kind::Key
            && self.tape.kind(at + 2) == Kind::String
            && context.keyword(self.tape.string(at + 1)) == Some(Keyword::Id)
    }

    /// States the [reference](Self::is_reference) at `at`, and moves past it.
    #[inline]
    pub(super) fn reference(
        &mut self,
        context: &Context,
        link: Link,
        graph: Graph,
        at: u64,
    ) -> Result {
        self.out.mark(self.offset(at));
        let id = at + 2;
        let node = self.node(context, self.tape.string(id), Relative::Document, id)?;
        self.state.cursor = at + 4;
        self.link(link, node.map(Object::Node), graph)
    }

    /// States the string at `at`, for a property that is not reverse, and moves past it.
    #[inline]
    pub(super) fn string(
        &mut self,
        context: &Context,
        term: Option<&Term>,
        link: Link,
        graph: Graph,
        at: u64,
    ) -> Step {
        let object = self.scalar_object(context, term, at)?;
        self.out.mark(self.offset(at));
        self.state.cursor = at + 1;
        Ok(self.link(link, object, graph)?)
    }
}
