//! `itemref` may name any element with an `id`, before or after it. So the properties in such
//! elements are kept, each once, in a list for the item around them. An `id` is a range of a list.
//!
//! Most pages have no `itemref`. At the limit nothing more is kept, and that is a fault only on a
//! page that has one.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::triples::{Item, Names, Triples, Vocabulary};
use super::value::Value;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::syntax::html::rdfa::{ITEM_COST, Node, charge};
use crate::{Code, Error, Limit, Position};

/// A scope, and an index into its properties.
pub(super) type Place = (usize, usize);
/// A scope, and some of its properties.
type Span = (usize, Range<usize>);

pub(super) struct References {
    scopes: Vec<Scope>,
    /// Indices into `spans`. Of two elements with one `id`, the first counts.
    ids: HashMap<String, usize>,
    spans: Vec<Span>,
    size: usize,
    is_full: bool,
    has_itemref: bool,
    /// The scopes before this one have been followed.
    next_root: usize,
    path: Vec<Visit>,
    visited: HashSet<(usize, Vocabulary)>,
    /// The first stray item that `itemref` cannot reach.
    stray: Option<Position>,
}

#[derive(Default)]
struct Scope {
    item: Option<Kept>,
    properties: Vec<Property>,
    is_on_path: bool,
    /// Its item has a type and an `itemprop`, but belongs to no item as yet.
    is_stray: bool,
}

struct Kept {
    item: Item,
    /// The vocabulary with which its types and its own properties have been stated, if they have.
    stated: Option<Vocabulary>,
    itemref: Box<str>,
    position: Position,
}

struct Property {
    names: Names,
    /// `None` until the element ends.
    value: Option<Value>,
    /// The scope of the item that is the value.
    item: Option<usize>,
}

/// An item whose properties are being followed.
struct Visit {
    scope: usize,
    item: (Node, Vocabulary),
    has_stated_own: bool,
    /// The properties that are left, last first.
    places: Vec<Span>,
}

impl References {
    pub fn new() -> Self {
        Self {
            scopes: Vec::new(),
            ids: HashMap::new(),
            spans: Vec::new(),
            size: 0,
            is_full: false,
            has_itemref: false,
            next_root: 0,
            path: Vec::new(),
            visited: HashSet::new(),
            stray: None,
        }
    }

    pub fn check(&mut self, out: &mut Output<'_>) -> Result {
        self.is_full = self.size > out.options.limit(Limit::HeldSize);
        if self.is_full && self.has_itemref {
            let what = "the Microdata that itemref could name";
            return Err(out.limit_exceeded(Limit::HeldSize, out.marked(), what));
        }
        Ok(())
    }

    /// Where there is no `scope` yet, the element gets one of its own.
    pub fn open_id(&mut self, id: &str, scope: &mut Option<usize>) -> Option<usize> {
        if self.is_full || self.ids.contains_key(id) {
            return None;
        }
        let scope = *scope.get_or_insert_with(|| {
            self.scopes.push(Scope::default());
            self.scopes.len() - 1
        });
        self.size += id.len() + 4 * ITEM_COST;
        self.ids.insert(id.into(), self.spans.len());
        let start = self.scopes[scope].properties.len();
        self.spans.push((scope, start..start));
        Some(self.spans.len() - 1)
    }

    pub fn close_id(&mut self, id: usize) {
        let (scope, range) = &mut self.spans[id];
        range.end = self.scopes[*scope].properties.len();
    }

    pub fn add_property(&mut self, scope: usize, names: Names) -> Option<Place> {
        if self.is_full {
            return None;
        }
        self.size += names.size() + 4 * ITEM_COST;
        let properties = &mut self.scopes[scope].properties;
        properties.push(Property {
            names,
            value: None,
            item: None,
        });
        Some((scope, properties.len() - 1))
    }

    pub fn set_value(&mut self, (scope, index): Place, value: Value) {
        if !self.is_full {
            self.size += value.size();
            self.scopes[scope].properties[index].value = Some(value);
        }
    }

    /// Gives the item's scope, if it has to be kept. `property` is what it is to the scope around
    /// it, if `itemref` could lead there.
    pub fn add_item(
        &mut self,
        item: Item,
        stated: Option<Vocabulary>,
        itemref: &str,
        property: Option<(usize, Names)>,
        out: &mut Output<'_>,
    ) -> Option<usize> {
        self.has_itemref |= !itemref.is_empty();
        if self.is_full || property.is_none() && itemref.is_empty() {
            return None;
        }
        let scope = self.scopes.len();
        if let Some(place) = property.and_then(|(outer, names)| self.add_property(outer, names)) {
            self.set_value(place, Value::Node(item.subject.clone()));
            self.scopes[place.0].properties[place.1].item = Some(scope);
        }
        self.size += item.size() + itemref.len() + 4 * ITEM_COST;
        let kept = Kept {
            item,
            stated,
            itemref: itemref.into(),
            position: out.position(out.marked()),
        };
        self.scopes.push(Scope {
            item: Some(kept),
            ..Scope::default()
        });
        Some(scope)
    }

    pub fn note_stray(&mut self, scope: Option<usize>, out: &mut Output<'_>) {
        match scope {
            Some(scope) => self.scopes[scope].is_stray = true,
            None if self.stray.is_none() => self.stray = Some(out.position(out.marked())),
            None => {}
        }
    }

    /// Pages often give their main item an `itemprop`, and the note then takes no statement from it.
    pub fn warn_of_stray(&self, out: &mut Output<'_>) {
        let mut kept = self.scopes.iter().filter(|scope| scope.is_stray);
        let kept = kept.find_map(|scope| scope.item.as_ref());
        let Some(position) = self.stray.or(kept.map(|kept| kept.position)) else {
            return;
        };
        let message = "this item has an itemprop, but belongs to no other item";
        let fault = Error::new(Code::DroppedData, position, message);
        out.warn_of(if out.options.lenient {
            fault.mended("such items are read as top-level ones")
        } else {
            fault.with_hint("such items give nothing, unless you read with `lenient`")
        });
    }

    /// Follows one property or starts on one item, and tells whether there was any left.
    pub fn step(&mut self, triples: &mut Triples, out: &mut Output<'_>) -> Result<bool> {
        out.spend(ITEM_COST);
        let Some(visit) = self.path.last_mut() else {
            return self.next_root(triples, out);
        };
        let Some((scope, range)) = visit.places.last_mut() else {
            self.scopes[visit.scope].is_on_path = false;
            self.path.pop();
            return Ok(true);
        };
        let Some(index) = range.next() else {
            visit.places.pop();
            return Ok(true);
        };
        let property = &self.scopes[*scope].properties[index];
        charge(ITEM_COST + property.names.size(), out)?;
        // An item is no property of itself, though it names an element around it.
        if property.item == Some(visit.scope) {
            return Ok(true);
        }
        let is_stated = *scope == visit.scope && visit.has_stated_own;
        if let Some(value) = property.value.as_ref().filter(|_| !is_stated) {
            triples.property(&visit.item, &property.names, value, out)?;
        }
        if let Some(inner) = property.item {
            let inherited = visit.item.1.clone();
            self.scopes[inner].is_stray = false;
            self.visit(inner, &inherited, triples, out)?;
        }
        Ok(true)
    }

    fn next_root(&mut self, triples: &mut Triples, out: &mut Output<'_>) -> Result<bool> {
        let (root, is_needed) = (self.next_root, self.has_itemref && !self.is_full);
        let Some(scope) = self.scopes.get(root).filter(|_| is_needed) else {
            return Ok(false);
        };
        self.next_root += 1;
        let kept = scope.item.as_ref().filter(|kept| !kept.itemref.is_empty());
        if let Some(vocabulary) = kept.and_then(|kept| kept.stated.clone()) {
            self.visit(root, &vocabulary, triples, out)?;
        }
        Ok(true)
    }

    /// An item with no type has its properties once for each vocabulary that it inherits.
    fn visit(
        &mut self,
        scope: usize,
        inherited: &Vocabulary,
        triples: &mut Triples,
        out: &mut Output<'_>,
    ) -> Result {
        let Some(kept) = &self.scopes[scope].item else {
            return Ok(());
        };
        if self.scopes[scope].is_on_path {
            let message = "itemref makes this item a part of itself";
            let error = Error::new(Code::ItemrefCycle, kept.position, message);
            return out.mend(error, "the cycle is kept in the graph").map(drop);
        }
        let vocabulary = kept.item.vocabulary(inherited);
        charge(vocabulary.as_deref().map_or(0, str::len), out)?;
        if !self.visited.insert((scope, vocabulary.clone())) {
            return Ok(());
        }
        charge(ITEM_COST + kept.item.size() + kept.itemref.len(), out)?;
        if kept.stated.is_none() {
            triples.types(&kept.item, out)?;
        }
        self.path.push(Visit {
            scope,
            has_stated_own: kept.stated.as_ref() == Some(&vocabulary),
            item: (kept.item.subject.clone(), vocabulary),
            places: self.places(scope, &kept.itemref),
        });
        self.scopes[scope].is_on_path = true;
        Ok(())
    }

    /// The item's own properties and those that it names, each once, last first.
    fn places(&self, own: usize, itemref: &str) -> Vec<Span> {
        let ids = itemref.split_ascii_whitespace();
        let mut named: Vec<usize> = ids.filter_map(|id| self.ids.get(id).copied()).collect();
        named.sort_unstable();
        let mut places = vec![(own, 0..self.scopes[own].properties.len())];
        // The spans are in the order of the page, so one that lies in another comes after it.
        let mut ends = HashMap::<usize, usize>::new();
        for (scope, range) in named.into_iter().map(|id| self.spans[id].clone()) {
            let end = ends.entry(scope).or_default();
            if scope != own && range.end > *end {
                *end = range.end;
                places.push((scope, range));
            }
        }
        places.reverse();
        places
    }
}
