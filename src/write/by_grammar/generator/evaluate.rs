//! The values of terms whose parts are known, as reading would work them out.

use oxrdf::vocab::rdf;
use oxrdf::{LiteralRef, NamedNodeRef, TermRef};

use super::state::{Generator, Value};
use crate::graph::dictionary::Id;
use crate::syntax::annotated::functions::encode_for_iri;
use crate::write::by_grammar::plan::{Each, OWN, Term};

impl Generator<'_> {
    /// Whether every part in `term` has a value.
    pub(super) fn is_bound(&self, term: &Term, index: usize) -> bool {
        let mut is_bound = true;
        term.walk(&mut |term| {
            is_bound &= term
                .slot()
                .is_none_or(|slot| self.entry(slot, index).is_some());
        });
        is_bound
    }

    /// How many values a term with these parts has.
    pub(super) fn count(&self, slots: &[usize]) -> usize {
        let counts = slots.iter().map(|&slot| self.queue(slot).entries.len());
        counts.fold(1, |all, count| {
            if all == 0 || count == 0 {
                0
            } else {
                all.max(count)
            }
        })
    }

    /// `None` if a part of it is not known, and 0 if the graph has no such term.
    #[inline]
    pub(super) fn id_of(&self, term: &Term, index: usize) -> Option<Id> {
        match term {
            Term::Constant(id) => Some(*id),
            Term::Enclosing(rule) => Some(self.open[*rule].own),
            Term::Own | Term::New(_) | Term::Node(_)
                if let Some(Value::Term(id)) =
                    self.entry(term.slot()?, index).map(|it| &it.value) =>
            {
                Some(*id)
            }
            _ => self.look_up(term, index),
        }
    }

    fn look_up(&self, term: &Term, index: usize) -> Option<Id> {
        let find = |term: TermRef<'_>| self.graph.dictionary.find(term);
        let text = || self.text_of(term, index);
        let found = match term {
            Term::Own if self.entry(OWN, 0).is_none() => {
                let node = &self.branch().node.as_ref()?.term;
                return self.id_of(node, 0).filter(|_| self.is_bound(node, 0));
            }
            Term::List(item) if self.count(&item.direct) == 0 => find(rdf::NIL.into()),
            Term::List(_) => None,
            Term::Iri(..) => find(NamedNodeRef::new_unchecked(&text()?).into()),
            Term::Own | Term::Node(_) => {
                let text = text()?;
                find(NamedNodeRef::new_unchecked(&text).into())
                    .or_else(|| find(LiteralRef::new_simple_literal(&text).into()))
            }
            Term::Typed(pair) => {
                let datatype = self.text_of(&pair[1], index)?;
                find(
                    LiteralRef::new_typed_literal(&text()?, NamedNodeRef::new_unchecked(&datatype))
                        .into(),
                )
            }
            Term::Tagged(_, tag)
                if let Some(tag) = self.text_of(&tag.term, 0).filter(|it| !it.is_empty()) =>
            {
                let text = text()?;
                let tagged = |tag: &str| {
                    find(LiteralRef::new_language_tagged_literal_unchecked(&text, tag).into())
                };
                tagged(&tag).or_else(|| tagged(&tag.to_ascii_lowercase()))
            }
            _ => find(LiteralRef::new_simple_literal(&text()?).into()),
        };
        Some(found.unwrap_or(0))
    }

    pub(super) fn text_of(&self, term: &Term, index: usize) -> Option<String> {
        let mut text = String::new();
        self.append(term, index, &mut text).map(|()| text)
    }

    fn append(&self, term: &Term, index: usize, text: &mut String) -> Option<()> {
        let of_id = |id| {
            Some(id)
                .filter(|&id| id != 0)
                .and_then(|id| self.graph.text(id))
        };
        match term {
            Term::Constant(id) => text.push_str(of_id(*id)?),
            Term::Enclosing(rule) => text.push_str(of_id(self.open[*rule].own)?),
            Term::Own if self.entry(OWN, 0).is_none() => {
                self.append(&self.branch().node.as_ref()?.term, 0, text)?;
            }
            Term::Own | Term::New(_) | Term::Node(_) | Term::Text(_) => {
                match &self.entry(term.slot()?, index)?.value {
                    Value::Term(id) => text.push_str(of_id(*id)?),
                    Value::Text(own) => text.push_str(own),
                    Value::Absent => return None,
                }
            }
            Term::Iri(pieces, _) => {
                for (number, piece) in pieces.iter().enumerate() {
                    let mut own = self.text_of(piece, index)?;
                    if pieces.len() == 1 {
                        own = own.trim_ascii().into();
                    }
                    encode_for_iri(
                        &mut own,
                        0,
                        number > 0 && !matches!(piece, Term::Constant(_)),
                    );
                    text.push_str(&own);
                }
            }
            Term::Join(pieces, _) => {
                for Each { term, direct, .. } in pieces.iter().map(|piece| &piece.each) {
                    text.extend((0..self.count(direct)).filter_map(|it| self.text_of(term, it)));
                }
            }
            Term::Typed(pair) => self.append(&pair[0], index, text)?,
            Term::Tagged(value, _) => self.append(value, index, text)?,
            Term::Applied(function, inner) => {
                text.push_str(&function.apply(&self.text_of(inner, index)?)?);
            }
            Term::List(_) => return None,
        }
        Some(())
    }
}
