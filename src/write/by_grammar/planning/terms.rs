//! From the annotations of a branch to terms that can be taken apart.

use oxrdf::{Literal, NamedNode};
use regex_syntax::hir::Hir;

use super::languages::{any_text, group, repeat, segment};
use super::planner::Planner;
use crate::common::terms::iri;
use crate::graph::dictionary::Stored;
use crate::syntax::annotated::compile::{BLANK, IRI, Kinds, LITERAL};
use crate::syntax::annotated::fault::Result;
use crate::syntax::annotated::functions::{Function, encode_for_iri};
use crate::syntax::annotated::program::{self, EARLIER, Shape, Term as Read};
use crate::write::by_grammar::plan::{
    Each, Filter, HEADER, Piece, Slot, SlotInfo, Term, Triple, WHOLE,
};

/// What the terms of a branch need to know of it.
#[derive(Clone, Copy)]
pub(super) struct Context<'c> {
    pub slots: &'c [SlotInfo],
    /// For each slot, the kinds of term that it can hold.
    pub kinds: &'c [Kinds],
    pub awaits: Option<usize>,
    pub at: usize,
}

fn is_lossy(term: &Term) -> bool {
    let mut is_lossy = false;
    term.walk(&mut |term| is_lossy |= matches!(term, Term::Applied(..)));
    is_lossy
}

impl Planner<'_> {
    fn local(&self, slot: program::Slot) -> Slot {
        self.locals.get(&slot).copied().unwrap_or(HEADER)
    }

    pub(super) fn triple(
        &mut self,
        triple: &program::Triple,
        context: Context<'_>,
    ) -> Result<Triple> {
        let context = Context {
            awaits: triple.awaits,
            ..context
        };
        let [subject, predicate, object] = triple.terms.each_ref().map(|it| self.term(it, context));
        let terms = [subject?, predicate?, object?];
        let [by_subject, by_predicate, by_object] = terms.each_ref().map(|term| {
            let mut slots = Vec::new();
            term.walk(&mut |term| {
                if let Some(slot) = term.slot() {
                    slots.push(slot);
                }
            });
            slots
        });
        let cells = triple.columns.as_ref().map(|it| self.local(it.cells.0));
        let mut slots = [&by_subject[..], &by_predicate, &by_object].concat();
        let is_table = cells.is_some_and(|cells| {
            by_predicate == [HEADER] && by_object == [cells] && !by_subject.contains(&HEADER)
        });
        if slots.contains(&HEADER) && !is_table {
            let cause = "an earlier part can only be written as a header, which gives the predicates for a row of objects";
            return self.refuse(context.at, cause);
        }
        slots.retain(|&slot| slot != HEADER);
        self.triples += 1;
        Ok(Triple {
            number: self.triples - 1,
            filters: [0, 1, 2].map(|place| self.filter(&terms[place], context)),
            direct: self.direct(&triple.slots),
            is_lossy: terms.iter().any(is_lossy),
            awaits: triple.awaits,
            terms,
            slots,
            cells,
        })
    }

    fn direct(&self, slots: &[program::Slot]) -> Vec<Slot> {
        let own = slots.iter().filter(|&&slot| slot < EARLIER);
        own.map(|&slot| self.local(slot)).collect()
    }

    fn filter(&self, term: &Term, context: Context<'_>) -> Filter {
        Filter::Kinds(match term {
            Term::Constant(id) => return Filter::Id(*id),
            Term::Iri(pieces, _) if let Term::Constant(id) = pieces[0] => {
                let mut start = match self.dictionary.borrow(id) {
                    Stored::Term(oxrdf::TermRef::NamedNode(iri)) => iri.as_str().to_owned(),
                    Stored::Term(oxrdf::TermRef::Literal(text)) => text.value().to_owned(),
                    _ => String::new(),
                };
                encode_for_iri(&mut start, 0, false);
                return Filter::Prefix(start);
            }
            Term::Iri(..) => IRI,
            Term::Enclosing(rule) => self.facts.meanings.kinds[*rule],
            Term::Own | Term::New(_) | Term::Node(_) => term
                .slot()
                .and_then(|slot| context.kinds.get(slot))
                .map_or(IRI, |kinds| *kinds),
            Term::List(_) => BLANK | IRI,
            _ => LITERAL,
        })
    }

    pub(super) fn each(&mut self, each: &program::Each, context: Context<'_>) -> Result<Each> {
        let term = self.term(&each.term, context)?;
        if each.slots.iter().any(|&slot| slot >= EARLIER) {
            return self.refuse(
                context.at,
                "it gathers an earlier part, or makes its node of one",
            );
        }
        Ok(Each {
            is_lossy: is_lossy(&term),
            direct: self.direct(&each.slots),
            term,
        })
    }

    fn term(&mut self, term: &Read, context: Context<'_>) -> Result<Term> {
        Ok(match term {
            Read::Constant(value) => {
                let constant: oxrdf::Term = match value.shape {
                    Shape::Iri => NamedNode::new_unchecked(&value.text).into(),
                    _ => Literal::new_simple_literal(&value.text).into(),
                };
                let id = self.dictionary.insert(constant.as_ref());
                self.constants.push(constant);
                Term::Constant(id)
            }
            Read::Own => Term::Own,
            Read::New(index) => Term::New(WHOLE + 1 + index),
            Read::Part(slot) => {
                let is_text = match slot.checked_sub(EARLIER) {
                    Some(index) => self.facts.meanings.kept[index].is_text,
                    None => context.slots[self.local(*slot)].is_text,
                };
                let local = self.local(*slot);
                if is_text {
                    Term::Text(local)
                } else {
                    Term::Node(local)
                }
            }
            Read::Enclosing(rule) => Term::Enclosing(*rule),
            Read::Awaited => Term::Enclosing(context.awaits.unwrap_or_default()),
            Read::Iri(pieces) => self.iri(pieces, context)?,
            Read::Join(pieces) => self.join(pieces, context)?,
            Read::List(item) => Term::List(Box::new(self.each(item, context)?)),
            Read::Typed(pair) => Term::Typed(Box::new([
                self.term(&pair[0], context)?,
                self.term(&pair[1], context)?,
            ])),
            Read::Tagged(value, tag) => Term::Tagged(
                Box::new(self.term(value, context)?),
                Box::new(self.each(tag, context)?),
            ),
            Read::Applied(function, inner) => {
                Term::Applied(*function, Box::new(self.term(inner, context)?))
            }
        })
    }

    fn iri(&mut self, pieces: &[Read], context: Context<'_>) -> Result<Term> {
        let is_short = match pieces {
            [Read::Constant(start), ..] if !iri::has_scheme(&start.text) => {
                let cause =
                    "its iri() depends on the base of the input; start that with an absolute IRI";
                return self.refuse(context.at, cause);
            }
            [_] | [Read::Constant(_), _] => true,
            _ => false,
        };
        let mut splitter = |is_decoded: bool| {
            let piece = |(index, piece): (usize, &Read)| {
                let language = match piece {
                    Read::Constant(value) => {
                        let mut text = value.text.clone();
                        encode_for_iri(&mut text, 0, false);
                        let decoded = Function::PercentDecode.apply(&text).filter(|_| is_decoded);
                        Hir::literal(decoded.unwrap_or(text).into_bytes())
                    }
                    _ if is_decoded => self.languages.of_term(piece, self.place),
                    _ if index == 0 => any_text(),
                    _ => segment(),
                };
                group(index, language)
            };
            let whole = Hir::concat(pieces.iter().enumerate().map(piece).collect());
            self.languages.compile(whole, true, context.at)
        };
        let splitters = if is_short {
            None
        } else {
            Some(Box::new([splitter(false)?, splitter(true)?]))
        };
        let pieces = pieces.iter().map(|piece| self.term(piece, context));
        Ok(Term::Iri(pieces.collect::<Result<_>>()?, splitters))
    }

    fn join(&mut self, pieces: &[program::Each], context: Context<'_>) -> Result<Term> {
        let (mut list, mut languages) = (Vec::new(), Vec::new());
        for (index, piece) in pieces.iter().enumerate() {
            let each = self.each(piece, context)?;
            let language = self.languages.of_term(&piece.term, self.place);
            let slots = each.direct.iter().map(|&slot| &context.slots[slot]);
            let least = usize::from(slots.clone().all(|slot| !slot.is_optional()));
            let mut item = None;
            if slots.clone().any(|slot| slot.is_repeated) {
                item = Some(
                    self.languages
                        .compile(language.clone(), false, context.at)?,
                );
                languages.push(group(index, repeat(language, least, None)));
            } else {
                languages.push(repeat(group(index, language), least, Some(1)));
            }
            list.push(Piece { each, item });
        }
        let splitter = if list.len() > 1 {
            Some(
                self.languages
                    .compile(Hir::concat(languages), true, context.at)?,
            )
        } else {
            None
        };
        Ok(Term::Join(list, splitter))
    }
}
