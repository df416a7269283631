//! The stack of open elements: what each inherits, and what its content needs to know.

use super::token::Tag;
use super::vocabulary::{Term, Terms};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::terms::literal::Direction;
use crate::common::terms::{Arena, Base, Node, Span, iri, language};
use crate::{Code, Error};

/// A bad `xml:base`, `xml:lang` or `its:dir` is only a fault once a term needs it. The XML around
/// embedded RDF is full of values that none ever does.
#[derive(Clone, Copy, Default)]
pub(super) enum Inherited<T> {
    #[default]
    Absent,
    Present(T),
    /// The index of the fault.
    Faulty(u32),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    base: Inherited<u32>,
    pub language: Inherited<Span>,
    pub direction: Inherited<Direction>,
    pub rdf_12: bool,
    /// The element is being skipped. Its content is still checked, but states nothing.
    pub dropped: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Element {
    pub scope: Scope,
    /// The lengths to go back to at the end tag.
    arena_length: u32,
    owned_length: u32,
    /// The node that the content or attributes describe.
    pub node: Option<Node>,
    /// The last `rdf:li` number used, or the last cell of a collection.
    pub counter: u64,

    // For a property element
    pub predicate: Span,
    pub datatype: Option<Span>,
    pub id: Option<Span>,
    pub reifier: Option<Node>,
    /// An attribute was skipped, without which the element would read as an empty literal.
    pub lost_attribute: bool,
    /// It has `rdf:parseType="Triple"`.
    pub is_triple_term: bool,
}

#[derive(Clone)]
enum Owned {
    Base(Base),
    Fault(Error),
}

#[derive(Clone)]
pub(super) struct Scopes {
    pub arena: Arena,
    /// The first stands for the document, and is never popped.
    stack: Vec<Element>,
    owned: Vec<Owned>,
    /// The bytes in all bases.
    bases_size: usize,
}

/// Gives `text`, which is empty, the room of an `earlier` one, unless that is large.
pub(super) fn recycle_text(text: &mut String, earlier: &mut String) {
    if earlier.capacity() <= 16 << 10 {
        earlier.clear();
        std::mem::swap(text, earlier);
    }
}

impl Scopes {
    /// Takes over the room of those of an earlier document, before any element is open.
    pub fn recycle(&mut self, earlier: &mut Self) {
        recycle_text(&mut self.arena.text, &mut earlier.arena.text);
        earlier.stack.clear();
        earlier.stack.append(&mut self.stack);
        std::mem::swap(&mut self.stack, &mut earlier.stack);
    }

    pub fn new(base: Option<Base>) -> Self {
        let scope = Scope {
            base: base
                .as_ref()
                .map_or(Inherited::Absent, |_| Inherited::Present(0)),
            ..Scope::default()
        };
        let owned = base.into_iter().map(Owned::Base).collect();
        Self {
            arena: Arena::default(),
            stack: vec![Element {
                scope,
                ..Element::default()
            }],
            owned,
            bases_size: 0,
        }
    }

    /// How many elements are open.
    #[inline]
    pub fn depth(&self) -> usize {
        self.stack.len() - 1
    }

    #[inline]
    pub fn at(&self, depth: usize) -> &Element {
        &self.stack[depth]
    }

    #[inline]
    pub fn at_mut(&mut self, depth: usize) -> &mut Element {
        &mut self.stack[depth]
    }

    #[inline]
    pub fn top(&self) -> &Element {
        self.at(self.depth())
    }

    #[inline]
    pub fn top_mut(&mut self) -> &mut Element {
        self.at_mut(self.depth())
    }

    #[inline(always)]
    pub fn enter(&mut self, tag: &Tag<'_>, out: &mut Output<'_>) -> Result {
        self.stack.push(Element {
            scope: self.top().scope,
            arena_length: self.arena.len() as u32,
            owned_length: self.owned.len() as u32,
            ..Element::default()
        });
        if tag.attributes.has_any(Terms::SCOPE) {
            self.narrow(tag, out)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        let Element {
            arena_length,
            owned_length,
            ..
        } = *self.top();
        self.stack.pop();
        self.arena.text.truncate(arena_length as usize);
        while self.owned.len() > owned_length as usize {
            if let Some(Owned::Base(base)) = self.owned.pop() {
                self.bases_size -= base.len();
            }
        }
    }

    fn narrow(&mut self, tag: &Tag<'_>, out: &mut Output<'_>) -> Result {
        if let Some(lang) = tag.get(Term::Lang) {
            let start = self.arena.len();
            self.top_mut().scope.language = match lang.value {
                "" => Inherited::Absent,
                value => match language::append(value, lang.offset, &mut self.arena.text, out) {
                    Ok(()) => Inherited::Present(self.arena.close(start, out)?),
                    Err(error) => Inherited::Faulty(self.own(Owned::Fault(error))),
                },
            };
        }
        if let Some(base) = tag.get(Term::Base) {
            let outer = self.base_for(base.value).ok().flatten();
            iri::charge(base.value, outer, base.offset, out)?;
            let mut iri = String::new();
            self.top_mut().scope.base =
                match self.resolve(base.value, ("xml:base", base.offset), &mut iri, out) {
                    Ok(()) => {
                        self.bases_size += iri.len();
                        out.check_held(self.bases_size)?;
                        Inherited::Present(self.own(Owned::Base(Base::new(&iri))))
                    }
                    Err(error) => Inherited::Faulty(self.own(Owned::Fault(error))),
                };
        }
        if let Some(version) = tag.get(Term::Version) {
            self.top_mut().scope.rdf_12 = version.value != "1.1";
        }
        if let Some(dir) = tag.get(Term::Dir) {
            self.top_mut().scope.direction = match Direction::parse(dir.value) {
                Some(direction) => Inherited::Present(direction),
                None if dir.value.is_empty() => Inherited::Absent,
                None => {
                    let message = format!(
                        "its:dir is \"{}\", but must be \"ltr\" or \"rtl\"",
                        Excerpt(dir.value)
                    );
                    Inherited::Faulty(self.own(Owned::Fault(out.error(
                        Code::InvalidDirection,
                        dir.offset,
                        message,
                    ))))
                }
            };
        }
        Ok(())
    }

    fn own(&mut self, owned: Owned) -> u32 {
        self.owned.push(owned);
        self.owned.len() as u32 - 1
    }

    /// The value of something inherited, or the fault that was found in it.
    #[inline]
    pub fn get<T>(&self, inherited: Inherited<T>) -> Result<Option<T>> {
        match inherited {
            Inherited::Absent => Ok(None),
            Inherited::Present(value) => Ok(Some(value)),
            Inherited::Faulty(index) => match &self.owned[index as usize] {
                Owned::Fault(error) => Err(error.clone()),
                Owned::Base(_) => Ok(None),
            },
        }
    }

    /// The base that `reference` needs.
    #[inline]
    pub fn base_for(&self, reference: &str) -> Result<Option<&Base>> {
        let index = match self.top().scope.base {
            Inherited::Faulty(_) if iri::has_scheme(reference) => None,
            base => self.get(base)?,
        };
        Ok(index.and_then(|index| match &self.owned[index as usize] {
            Owned::Base(base) => Some(base),
            Owned::Fault(_) => None,
        }))
    }

    #[inline]
    fn resolve(
        &self,
        reference: &str,
        place: (&str, u64),
        iri: &mut String,
        out: &mut Output<'_>,
    ) -> Result {
        iri::append(reference, self.base_for(reference)?, place, iri, out)
    }

    /// Puts `reference`, resolved, in the arena. `None` means that a fault was skipped.
    #[inline]
    pub fn iri(
        &mut self,
        reference: &str,
        place: (&str, u64),
        out: &mut Output<'_>,
    ) -> Result<Option<Span>> {
        if iri::is_plain(reference) {
            return self.arena.push(reference, out).map(Some);
        }
        self.odd_iri(reference, place, out)
    }

    #[inline(never)]
    fn odd_iri(
        &mut self,
        reference: &str,
        place: (&str, u64),
        out: &mut Output<'_>,
    ) -> Result<Option<Span>> {
        let start = self.arena.len();
        if let Inherited::Present(index) = self.top().scope.base
            && let Owned::Base(base) = &self.owned[index as usize]
            && let Some(stem) = base.stem(reference)
        {
            self.arena.text.push_str(stem);
            self.arena.text.push_str(reference);
            return self.arena.close(start, out).map(Some);
        }
        let mut text = std::mem::take(&mut self.arena.text);
        let resolved = self.resolve(reference, place, &mut text, out);
        self.arena.text = text;
        match resolved {
            Ok(()) => self.arena.close(start, out).map(Some),
            Err(error) => out.skip(error).map(|()| None),
        }
    }
}
