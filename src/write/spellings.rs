//! How the predicates that were written last are spelt. A document has few, and uses them often.

use super::pen::Pen;
use crate::common::text::slot;

const SLOTS: usize = 64;
/// Longer IRIs share one more slot, which bounds the memory.
const MAX_LENGTH: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Spellings {
    /// Each IRI with its text.
    slots: Vec<Option<(String, Vec<u8>)>>,
    last: usize,
}

impl Spellings {
    /// For when the prefixes change.
    pub fn clear(&mut self) {
        self.slots.clear();
    }

    /// Whether the IRI is that of the call before, and its text, which `spell` puts if it is new.
    #[inline]
    pub fn get(&mut self, iri: &str, pen: &mut Pen, spell: fn(&mut Pen, &str)) -> (bool, &[u8]) {
        let index = match iri.len() {
            ..=MAX_LENGTH => slot::of_text(iri, SLOTS),
            _ => SLOTS,
        };
        if self.slots.len() <= index {
            self.slots.resize(SLOTS + 1, None);
        }
        let slot = &mut self.slots[index];
        let is_known = slot.as_ref().is_some_and(|(known, _)| known == iri);
        let (known, text) = slot.get_or_insert_default();
        if !is_known {
            let start = pen.text.len();
            spell(pen, iri);
            pen.text[start..].clone_into(text);
            pen.text.truncate(start);
            iri.clone_into(known);
        }
        (
            std::mem::replace(&mut self.last, index) == index && is_known,
            text,
        )
    }
}
