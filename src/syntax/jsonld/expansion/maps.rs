//! Language, index, id and type maps: steps 13.7 and 13.8 of Expansion.

use std::sync::Arc;

use super::frames::{FrameKind, Slot, Wrap};
use super::parts::{Extra, Object};
use super::{Cursor, Step};
use crate::engine::json::Kind;
use crate::syntax::jsonld::context::{Expanded, Relative, Scope};
use crate::syntax::jsonld::keyword::Keyword;

impl Cursor<'_, '_> {
    /// Whether a map's key stands for `@none`. As in jsonld.js and PyLD, the alias may come from the
    /// context of the map's own term, which is where IIIF has it.
    fn is_none(&mut self, slot: &Slot, key: u64) -> Step<bool> {
        let context = self.property_scoped(&slot.context, slot, key)?;
        Ok(context.keyword(self.tape.string(key)) == Some(Keyword::None))
    }

    pub(super) fn language_entry(&mut self) -> Step {
        let (tape, key, slot) = (self.tape, self.state.cursor, self.slot().clone());
        self.whole(key + 1)?;
        for item in self
            .unchecked_items(key + 1)
            .filter(|&item| tape.kind(item) != Kind::Null)
        {
            if tape.kind(item) != Kind::String {
                return self.fault(
                    "invalid language map value",
                    item,
                    "a language map holds only strings",
                );
            }
            self.check_takes_literals(&slot, item)?;
        }
        let language = (!self.is_none(&slot, key)?).then(|| tape.string(key));
        let direction = slot
            .term
            .as_ref()
            .and_then(|term| term.direction)
            .unwrap_or(slot.context.direction);
        self.each_item(key + 1, |this, item| {
            if tape.kind(item) != Kind::Null {
                let literal = this.string_literal(item, language, direction)?;
                this.place(&slot, literal, item)?;
            }
            Ok(())
        })
    }

    pub(super) fn map_entry(&mut self) -> Step {
        let (key, mut slot) = (self.state.cursor, self.slot().clone());
        let (index, active) = (self.tape.string(key), slot.context.clone());
        let Some(term) = slot.term.clone() else {
            unreachable!("only a term has a container");
        };
        let (container, is_none) = (term.container, self.is_none(&slot, key)?);
        if container.has_any(&[Keyword::Id, Keyword::Type]) {
            slot.context = active.previous.clone().unwrap_or_else(|| active.clone());
        }
        if let Some(class) = slot
            .context
            .term(index)
            .filter(|_| container.has(Keyword::Type))
        {
            let scoped = self.state.contexts.scoped(
                &slot.context,
                class,
                Scope::Type,
                self.offset(key),
                self.out,
            );
            slot.context = self.processed(scoped, key)?;
        }
        let extra = match &term.index {
            _ if is_none => Extra::Nothing,
            _ if container.has(Keyword::Id) => {
                Extra::Id(self.node(&active, index, Relative::Document, key)?)
            }
            _ if container.has(Keyword::Type) => {
                Extra::Type(self.node(&active, index, Relative::Either, key)?)
            }
            None => Extra::Nothing,
            Some(property) => {
                let start = self.state.arena.len();
                let predicate =
                    match active.expand(property, Relative::Vocabulary, &mut self.state.arena.text)
                    {
                        Expanded::Iri => self.predicate(start, key)?,
                        _ => None,
                    };
                let term = active.term(property).map(Arc::as_ref);
                let object = match self.coerced_reference(term, key) {
                    Some(relative) => self.node(&active, index, relative, key)?.map(Object::Node),
                    None => self.plain_literal(&active, term, key)?,
                };
                // The key will have left the tape when the literal is stated.
                let object = object.map(|object| self.keep(object)).transpose()?;
                Extra::Property(predicate.zip(object))
            }
        };
        let wrap = if container.has(Keyword::Graph) {
            Wrap::GraphUnlessGraph
        } else {
            Wrap::Nothing
        };
        self.open(
            FrameKind::Entry,
            Slot {
                wrap,
                extra: Some(extra),
                ..slot
            },
            key + 1,
        );
        Ok(())
    }
}
