//! The keys that were read last as properties. A document has few and uses them often, so each is
//! expanded and checked only once, which saves about a tenth of the instructions.

use std::sync::{Arc, Weak};

use crate::common::text::slot;
use crate::syntax::jsonld::context::Context;

const SLOTS: usize = 256;
/// Longer keys and IRIs are not kept, which bounds the memory.
const MAX_LENGTH: usize = 256;

/// A cache. It never changes a result.
#[derive(Default)]
pub(super) struct Properties {
    slots: Vec<Option<Box<Property>>>,
}

#[derive(Default)]
pub(super) struct Property {
    /// While this lives, no other context can have the address.
    context: Weak<Context>,
    key: String,
    /// It is sound as it stands.
    pub iri: String,
    /// The context has a definition for the key.
    pub is_term: bool,
}

#[inline]
fn index(context: &Arc<Context>, key: &str) -> usize {
    slot::of_text(key, SLOTS) ^ slot::of_key(Arc::as_ptr(context).addr() as u64, SLOTS)
}

impl Properties {
    #[inline]
    pub fn get(&self, context: &Arc<Context>, key: &str) -> Option<&Property> {
        let property = self.slots.get(index(context, key))?.as_deref()?;
        (property.context.as_ptr() == Arc::as_ptr(context) && property.key == key)
            .then_some(property)
    }

    pub fn insert(&mut self, context: &Arc<Context>, key: &str, iri: &str, is_term: bool) {
        if key.len().max(iri.len()) > MAX_LENGTH {
            return;
        }
        self.slots.resize_with(SLOTS, || None);
        let property = self.slots[index(context, key)].get_or_insert_default();
        property.context = Arc::downgrade(context);
        key.clone_into(&mut property.key);
        iri.clone_into(&mut property.iri);
        property.is_term = is_term;
    }
}
