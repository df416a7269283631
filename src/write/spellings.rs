//! How the IRIs that were written last are spelt. It is for predicates, classes and datatypes, of
//! which a document has few, and uses them often.

use super::pen::Pen;
use super::piece::Piece;
use crate::common::text::slot;

const SLOTS: usize = 128;
/// Longer IRIs share one more slot, which bounds the memory.
const MAX_LENGTH: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Spellings<T> {
    slots: Vec<Option<Box<Spelling<T>>>>,
    last: usize,
}

#[derive(Clone, Default)]
pub(super) struct Spelling<T> {
    iri: String,
    pub text: Piece,
    /// What else the syntax has worked out for the IRI.
    pub facts: T,
    /// It was also the IRI of the last call that succeeded before this one.
    pub is_repeated: bool,
}

impl<T: Clone + Default> Spellings<T> {
    /// For when the prefixes change.
    pub fn clear(&mut self) {
        self.slots.clear();
    }

    /// If the IRI is new, `spell` puts its text or refuses it.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn get<E>(
        &mut self,
        iri: &str,
        pen: &mut Pen,
        spell: impl FnOnce(&mut Pen, &str) -> Result<T, E>,
    ) -> Result<&Spelling<T>, E> {
        let index = match iri.len() {
            ..=MAX_LENGTH => slot::of_text(iri, SLOTS),
            _ => SLOTS,
        };
        let is_known = matches!(self.slots.get(index), Some(Some(known)) if known.iri == iri);
        if !is_known {
            self.learn(index, iri, pen, spell)?;
        }
        let Some(spelling) = &mut self.slots[index] else {
            unreachable!("the slot has been filled");
        };
        spelling.is_repeated = is_known && self.last == index;
        self.last = index;
        Ok(spelling)
    }

    #[cold]
    fn learn<E>(
        &mut self,
        index: usize,
        iri: &str,
        pen: &mut Pen,
        spell: impl FnOnce(&mut Pen, &str) -> Result<T, E>,
    ) -> Result<(), E> {
        let start = pen.text.len();
        let facts = spell(pen, iri)?;
        self.slots.resize(SLOTS + 1, None);
        let spelling = self.slots[index].get_or_insert_default();
        iri.clone_into(&mut spelling.iri);
        spelling.text.set(&pen.text[start..]);
        spelling.facts = facts;
        pen.text.truncate(start);
        Ok(())
    }
}
