//! Takes a value apart, so that the parts of a term get what would give it.

use std::borrow::Cow;
use std::mem;
use std::ops::Range;

use oxrdf::TermRef;
use oxrdf::vocab::{rdf, xsd};
use regex_automata::meta::Regex;

use super::state::{Claim, Generator, Need, Value};
use crate::graph::dictionary::Id;
use crate::syntax::annotated::functions::{Function, encode_for_iri};
use crate::write::by_grammar::draft::Reason;
use crate::write::by_grammar::plan::{Each, Kind, OWN, Piece, Slot, Term};

/// The first piece of a repeated kind is looked for in so many bytes, and only then in more.
const WINDOW: usize = 256;

/// A part of it borrows from the graph if the whole does.
type Text<'g> = Cow<'g, str>;

fn slice<'g>(text: &Text<'g>, range: Range<usize>) -> Text<'g> {
    match text {
        Cow::Borrowed(text) => text[range].into(),
        Cow::Owned(text) => text[range].to_owned().into(),
    }
}

fn decode(text: Cow<'_, str>) -> Option<Cow<'_, str>> {
    if text.contains('%') {
        Function::PercentDecode.apply(&text).map(Cow::Owned)
    } else {
        Some(text)
    }
}

impl<'g> Generator<'g> {
    /// After `false`, the caller has to [`unbind`](Self::unbind).
    pub(super) fn bind(&mut self, term: &'g Term, value: Value<'g>, index: usize) -> bool {
        let id = match (term, value) {
            (Term::Own, value) => return self.bind_own(value),
            (Term::Node(slot), value) => return self.assign(*slot, value, index),
            (_, Value::Text(text)) => return self.bind_text(term, text, index),
            (_, Value::Absent) => return false,
            (_, Value::Term(id)) => id,
        };
        let (text, is_fit) = match (term, self.graph.term(id)) {
            (Term::Constant(_) | Term::Enclosing(_), _) => return self.id_of(term, 0) == Some(id),
            (Term::New(slot), _) => {
                return (self.entry(*slot, 0).is_some() || self.own(id))
                    && self.assign(*slot, Value::Term(id), 0);
            }
            (Term::List(item), _) => return self.required(|this| this.bind_list(item, id)),
            (Term::Iri(..), TermRef::NamedNode(iri)) => (iri.as_str(), true),
            (Term::Typed(pair), TermRef::Literal(literal)) => {
                let datatype = Value::Text(literal.datatype().as_str().into());
                (
                    literal.value(),
                    literal.language().is_none() && self.bind(&pair[1], datatype, index),
                )
            }
            (Term::Tagged(_, tag), TermRef::Literal(literal)) => {
                let is_text = [xsd::STRING, rdf::LANG_STRING].contains(&literal.datatype());
                (
                    literal.value(),
                    is_text && self.bind_tag(tag, literal.language().unwrap_or("")),
                )
            }
            (Term::Text(_) | Term::Join(..) | Term::Applied(..), TermRef::Literal(literal)) => {
                (literal.value(), literal.datatype() == xsd::STRING)
            }
            _ => return false,
        };
        is_fit && self.bind_text(term, text.into(), index)
    }

    /// What is bound in `bind` makes one term with others, so it cannot be left out.
    pub(super) fn required(&mut self, bind: impl FnOnce(&mut Self) -> bool) -> bool {
        let need = mem::replace(&mut self.source.need, Need::Required);
        let is_bound = bind(self);
        self.source.need = need;
        is_bound
    }

    fn bind_own(&mut self, value: Value<'g>) -> bool {
        let is_known = self.entry(OWN, 0).is_some();
        let fits = match (&self.branch().node, &value) {
            _ if is_known => true,
            (None, Value::Term(id)) => !self.frame.is_uncalled && self.own(*id),
            (None, _) => false,
            (Some(node), Value::Absent) => match node.term {
                Term::Node(slot) if !self.branch().slots[slot].is_optional() => {
                    self.required(|this| this.assign(slot, Value::Absent, 0))
                }
                _ => node
                    .direct
                    .iter()
                    .any(|&it| self.branch().slots[it].is_optional()),
            },
            // It is taken apart once the triples have given what they know better.
            (Some(node), _) if node.is_lossy => true,
            (Some(node), _) => self.required(|this| this.bind(&node.term, value.clone(), 0)),
        };
        fits && self.assign(OWN, value, 0)
    }

    fn bind_tag(&mut self, tag: &'g Each, language: &'g str) -> bool {
        let is_optional = |&slot: &Slot| self.branch().slots[slot].is_optional();
        if self.is_bound(&tag.term, 0) {
            return self
                .text_of(&tag.term, 0)
                .is_some_and(|it| it.eq_ignore_ascii_case(language));
        }
        language.is_empty() && tag.direct.iter().any(is_optional)
            || self.required(|this| this.bind(&tag.term, Value::Text(language.into()), 0))
    }

    /// Gives a slot its value, or compares that with the one it has.
    fn assign(&mut self, slot: Slot, value: Value<'g>, index: usize) -> bool {
        let text = |value: &'_ Value<'g>| match value {
            Value::Term(id) => self.graph.text(*id).map(Cow::Borrowed),
            Value::Text(text) => Some(text.clone()),
            Value::Absent => None,
        };
        match (self.entry(slot, index).map(|entry| &entry.value), &value) {
            (Some(Value::Term(known)), Value::Term(id)) => return known == id,
            (Some(known), _) => return text(known).is_some_and(|it| Some(it) == text(&value)),
            (None, _) => {}
        }
        if let Some(info) = self.info(slot) {
            let plan = self.plan;
            let matches = |text: &str| {
                info.patterns.iter()
                    .any(|&it| matches!(&plan.nodes[it].kind, Kind::Verbatim(regex, _) if regex.is_match(text)))
            };
            if !info.patterns.is_empty() && !matches!(&value, Value::Text(text) if matches(text)) {
                return self.fail(Reason::Value, slot);
            } else if !info.rivalled.is_empty() && !self.could_be(&info.rivalled, &value) {
                return false;
            }
        }
        self.push(slot, value);
        true
    }

    fn bind_text(&mut self, term: &'g Term, text: Text<'g>, index: usize) -> bool {
        if !self.spend(1 + text.len() / 64) {
            return false;
        }
        match term {
            Term::Text(slot) => self.assign(*slot, Value::Text(text), index),
            Term::Constant(id) => self.graph.text(*id) == Some(&text),
            Term::Typed(pair) => self.bind(&pair[0], Value::Text(text), index),
            Term::Tagged(value, _) => self.bind(value, Value::Text(text), index),
            _ if self.is_bound(term, index) => {
                self.text_of(term, index).is_some_and(|it| it == text)
            }
            Term::Iri(pieces, splitters) => {
                let raw = |this: &mut Self| {
                    this.bind_iri(pieces, splitters.as_deref(), &text, false, index)
                };
                let decoded = |this: &mut Self| {
                    this.bind_iri(pieces, splitters.as_deref(), &text, true, index)
                };
                let gives_it = |this: &Self| this.text_of(term, index).is_some_and(|it| it == text);
                self.tried(|this| raw(this) && (splitters.is_none() || gives_it(this)))
                    || self.tried(|this| decoded(this) && gives_it(this))
            }
            Term::Join(pieces, splitter) => {
                self.required(|this| this.bind_join(pieces, splitter.as_ref(), &text))
            }
            Term::Applied(function, inner) => function.sources(&text).into_iter().any(|source| {
                function.apply(&source).is_some_and(|it| it == text)
                    && self.tried(|this| this.bind(inner, Value::Text(source.into()), index))
            }),
            _ => false,
        }
    }

    pub(super) fn tried(&mut self, bind: impl FnOnce(&mut Self) -> bool) -> bool {
        let mark = self.value_mark();
        let is_bound = bind(self);
        if !is_bound {
            self.unbind(mark);
        }
        is_bound
    }

    fn bind_iri(
        &mut self,
        pieces: &'g [Term],
        splitters: Option<&[Regex; 2]>,
        iri: &Text<'g>,
        is_decoded: bool,
        index: usize,
    ) -> bool {
        let Some(splitters) = splitters else {
            let text = match pieces {
                [Term::Constant(start), _] if !is_decoded => self.segment(*start, iri),
                [_] if is_decoded => decode(iri.clone()).filter(|decoded| decoded != iri),
                [_] => Some(iri.clone()),
                _ => None,
            };
            return text.is_some_and(|text| {
                self.bind(&pieces[pieces.len() - 1], Value::Text(text), index)
            });
        };
        let whole = if is_decoded {
            decode(iri.clone())
        } else {
            Some(iri.clone())
        };
        let Some(whole) = whole else {
            return false;
        };
        let splitter = &splitters[usize::from(is_decoded)];
        let mut groups = splitter.create_captures();
        splitter.captures(&*whole, &mut groups);
        pieces.iter().enumerate().all(|(number, piece)| {
            let text = groups
                .get_group(number + 1)
                .map(|span| slice(&whole, span.range()));
            let text = if is_decoded || number == 0 {
                text
            } else {
                text.and_then(decode)
            };
            text.is_some_and(|it| {
                matches!(piece, Term::Constant(_)) || self.bind(piece, Value::Text(it), index)
            })
        })
    }

    /// The text that `iri()` would append to `start` to give `iri`.
    fn segment(&self, start: Id, iri: &Text<'g>) -> Option<Text<'g>> {
        let start = self.graph.text(start)?;
        let rest = iri.strip_prefix(start).or_else(|| {
            let mut start = start.to_owned();
            encode_for_iri(&mut start, 0, false);
            iri.strip_prefix(&start)
        })?;
        let text = slice(iri, iri.len() - rest.len()..iri.len());
        if rest.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return Some(text);
        }
        decode(text).filter(|text| {
            let mut again = text.to_string();
            encode_for_iri(&mut again, 0, true);
            again == rest
        })
    }

    fn bind_join(
        &mut self,
        pieces: &'g [Piece],
        splitter: Option<&Regex>,
        text: &Text<'g>,
    ) -> bool {
        let groups = splitter.map(|splitter| {
            let mut groups = splitter.create_captures();
            splitter.captures(&**text, &mut groups);
            groups
        });
        let fail = |this: &mut Self| {
            let slot = pieces.iter().flat_map(|piece| &piece.each.direct).next();
            this.fail(Reason::Value, slot.copied().unwrap_or(OWN))
        };
        if groups.as_ref().is_some_and(|groups| !groups.is_match()) {
            return fail(self);
        }
        for (number, Piece { each, item }) in pieces.iter().enumerate() {
            let span = groups.as_ref().map(|groups| groups.get_group(number + 1));
            let Some(mut range) = span.map_or(Some(0..text.len()), |span| Some(span?.range()))
            else {
                continue;
            };
            let Some(item) = item else {
                let is_absent = range.is_empty()
                    && each
                        .direct
                        .iter()
                        .any(|&it| self.branch().slots[it].is_optional());
                if !is_absent && !self.bind(&each.term, Value::Text(slice(text, range)), 0) {
                    return false;
                }
                continue;
            };
            let least = each
                .direct
                .iter()
                .map(|&it| self.branch().slots[it].least)
                .max();
            for index in 0.. {
                let length = if !range.is_empty() {
                    first_item(item, &text[range.clone()])
                } else if Some(index) >= least {
                    break;
                } else {
                    Some(0)
                };
                let Some(end) = length.map(|length| range.start + length) else {
                    return fail(self);
                };
                if !self.bind(
                    &each.term,
                    Value::Text(slice(text, range.start..end)),
                    index,
                ) {
                    return false;
                }
                range.start = end;
            }
        }
        true
    }

    /// Claims the statements of a list in the order that reading states them.
    fn bind_list(&mut self, item: &'g Each, cell: Id) -> bool {
        let owned = self.owned_trail.len();
        self.bind_cells(item, cell).unwrap_or_else(|| {
            self.broken_cells.extend(&self.owned_trail[owned..]);
            false
        })
    }

    /// `None` if the cells make no list, whatever the item.
    fn bind_cells(&mut self, item: &'g Each, mut cell: Id) -> Option<bool> {
        let [first, rest, nil] = self.list_terms;
        let is_repeated = item
            .direct
            .iter()
            .any(|&it| self.branch().slots[it].is_repeated);
        let (mut link, mut index) = (None, 0);
        while cell != nil {
            if self.broken_cells.contains(&cell) || !self.index.is_blank(cell) {
                return None;
            } else if index > 0 && !is_repeated || !self.own(cell) {
                return Some(false);
            }
            let (mut head, mut tail) = (None, None);
            let statements = self.index.with(0, cell);
            self.spend(statements.len());
            for statement in statements.map(|position| self.index.at(position)) {
                match self.graph.get(statement)[1] {
                    _ if self.claims[statement as usize] != Claim::Free => {}
                    predicate if predicate == first => head = head.or(Some(statement)),
                    predicate if predicate == rest => tail = tail.or(Some(statement)),
                    _ => {}
                }
            }
            let (head, tail) = (head?, tail?);
            let source = mem::replace(&mut self.source.statement, head);
            let is_bound = self.bind(&item.term, Value::Term(self.graph.get(head)[2]), index);
            self.source.statement = source;
            if !is_bound {
                self.blame(head);
                return Some(false);
            }
            if let Some(link) = link {
                self.claim(link);
            }
            self.claim(head);
            link = Some(tail);
            cell = self.graph.get(tail)[2];
            index += 1;
        }
        if let Some(link) = link {
            self.claim(link);
        }
        Some(self.count(&item.direct) == index)
    }
}

/// The length of the item that `text` starts with.
fn first_item(item: &Regex, text: &str) -> Option<usize> {
    let mut window = WINDOW;
    loop {
        let end = text.floor_char_boundary(window);
        let length = item
            .find(&text[..end])
            .map(|it| it.end())
            .filter(|&it| it > 0);
        if end == text.len() || length.is_some_and(|length| length < end) {
            return length;
        }
        window *= 2;
    }
}
