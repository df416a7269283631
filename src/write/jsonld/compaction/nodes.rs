//! The Compaction algorithm, section 6.1. A function gives `None` if the context would misread
//! every spelling of some IRI.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::active::Active;
use super::json::{Compacted, Entries};
use super::selection::{Wish, select};
use super::{Node, OutputContext, Value, literals};
use crate::syntax::jsonld::context::{self, Mapping, Relative, Scope};
use crate::syntax::jsonld::keyword::Keyword;
use crate::write::terms::{Suffix, Term};

const MAPS: &[Keyword] = &[
    Keyword::Id,
    Keyword::Index,
    Keyword::Language,
    Keyword::Type,
];

#[derive(Clone, Copy)]
pub(super) struct Compactor<'c> {
    output: &'c OutputContext,
    /// Without them, whether a statement can be written does not depend on the others.
    uses_scoped_contexts: bool,
}

/// Where a value stands: in a node whose context is `active`, under a key that may be a term.
#[derive(Clone, Copy)]
struct Slot<'s> {
    active: &'s Arc<Active>,
    key: &'s str,
    term: Option<&'s Arc<context::Term>>,
}

impl Slot<'_> {
    fn has(&self, container: Keyword) -> bool {
        self.term.is_some_and(|term| term.container.has(container))
    }

    /// Whether the key means the same in another context.
    fn holds_in(&self, other: &Active) -> bool {
        match (other.context.term(self.key), self.term) {
            (Some(a), Some(b)) => Arc::ptr_eq(a, b) || a == b,
            (a, b) => a.is_none() && b.is_none(),
        }
    }
}

/// The values of one key.
#[derive(Default)]
struct Group {
    items: Vec<Compacted>,
    /// The values by their keys, if the container is a map.
    map: BTreeMap<String, Vec<Compacted>>,
}

/// Whether the key's value is one list or one JSON literal, so that it has no room for a second.
fn takes_one(term: &context::Term) -> bool {
    term.is_json() || term.container.has(Keyword::List)
}

impl<'c> Compactor<'c> {
    pub fn new(output: &'c OutputContext) -> Self {
        Self {
            output,
            uses_scoped_contexts: true,
        }
    }

    pub fn plain(output: &'c OutputContext) -> Self {
        Self {
            output,
            uses_scoped_contexts: false,
        }
    }

    /// A node that is no property's value.
    pub fn root(self, active: &Arc<Active>, node: &Node<'_>) -> Option<Entries> {
        self.node(active, active, node, &node.types)
    }

    /// `outer` is the context around the node, and `before` is the one that its `types` are read in.
    fn node(
        self,
        outer: &Active,
        before: &Arc<Active>,
        node: &Node<'_>,
        types: &[&str],
    ) -> Option<Entries> {
        let may_use = |term: &Arc<context::Term>| self.may_use(term);
        let names = types.iter().map(|iri| before.name(iri, &may_use));
        let names = names.collect::<Option<Vec<_>>>()?;
        let mut sorted: Vec<_> = names.iter().collect();
        sorted.sort();
        let mut active = before.clone();
        for name in sorted {
            let term = before.context.term(name);
            active = self.output.scoped(&active, term, Scope::Type)?;
        }
        let mut entries = Entries::new();
        if let Some(id) = node.id {
            let mut key = active.alias(Keyword::Id, &[]);
            if before
                .context
                .keyword(&key)
                .is_some_and(|it| it != Keyword::Id)
            {
                key = Keyword::Id.name().into();
            }
            entries.push((key, Compacted::String(active.id(id)?)));
        }
        if !names.is_empty() {
            let key = active.alias(Keyword::Type, &[before, outer]);
            let alias = active.context.term(&key);
            let is_set = alias.is_some_and(|term| term.container.has(Keyword::Set));
            let names = names.into_iter().map(Compacted::String).collect();
            // A reader that streams needs a type with a context before any other key.
            let is_scoped = !Arc::ptr_eq(&active, before);
            let place = if is_scoped { 0 } else { entries.len() };
            entries.insert(place, (key, Compacted::unwrapped(names, is_set)));
        }
        let is_free = |key: &str| {
            outer.context.keyword(key).is_none() && before.context.keyword(key).is_none()
        };
        self.properties(&active, node, &is_free, &mut entries)?;
        Some(entries)
    }

    fn may_use(self, term: &context::Term) -> bool {
        self.uses_scoped_contexts || term.context.is_none()
    }

    /// Step 12. A key `is_free` unless a reader would take it for a keyword before it has the context.
    fn properties(
        self,
        active: &Arc<Active>,
        node: &Node<'_>,
        is_free: &dyn Fn(&str) -> bool,
        entries: &mut Entries,
    ) -> Option<()> {
        let mut groups = BTreeMap::<String, Group>::new();
        for (predicate, values) in &node.properties {
            for value in values {
                let is_open = |key: &str| {
                    let is_full = groups.contains_key(key)
                        && active.context.term(key).is_some_and(|term| takes_one(term));
                    is_free(key) && !is_full
                };
                let key = self.key(active, predicate, value, &is_open)?;
                let slot = Slot {
                    active,
                    key: &key,
                    term: active.context.term(&key),
                };
                let (map_key, item) = self.item(slot, value)?;
                let group = groups.entry(key).or_default();
                match map_key {
                    Some(map_key) => group.map.entry(map_key).or_default().push(item),
                    None => group.items.push(item),
                }
            }
        }
        let mut nests = BTreeMap::<&str, Entries>::new();
        for (key, group) in groups {
            let term = active.context.term(&key);
            let is_set = term.is_some_and(|it| it.container.has(Keyword::Set) && !it.is_json());
            let value = if group.map.is_empty() {
                Compacted::unwrapped(group.items, is_set)
            } else {
                let entry = |(key, items)| (key, Compacted::unwrapped(items, is_set));
                Compacted::Object(group.map.into_iter().map(entry).collect())
            };
            let is_plain_nest = |nest: &&str| {
                let alias = active.context.term(nest);
                active.context.keyword(nest) == Some(Keyword::Nest)
                    && alias.is_none_or(|alias| alias.context.is_none())
            };
            match term.and_then(|it| it.nest.as_deref()).filter(is_plain_nest) {
                Some(nest) => nests.entry(nest).or_default().push((key, value)),
                None => entries.push((key, value)),
            }
        }
        for (key, nested) in nests {
            entries.push((key.into(), Compacted::Object(nested)));
        }
        Some(())
    }

    fn key(
        self,
        active: &Arc<Active>,
        predicate: &str,
        value: &Value<'_>,
        is_open: &dyn Fn(&str) -> bool,
    ) -> Option<String> {
        let fits =
            |term: &Arc<context::Term>| is_open(&term.name) && self.keeps(active, term, value);
        if !active.terms_for(predicate).is_empty()
            && let Some(term) = select(active, predicate, &Wish::of(value, active), &fits)
        {
            return Some(term.name.to_string());
        }
        let is_no_term = |key: &str| is_open(key) && active.context.term(key).is_none();
        if let Some(key) = active.without_selection(predicate, &is_no_term) {
            return Some(key);
        }
        // The IRI is itself a term. An object for the value overrides the term's type and language.
        let mut terms = active.terms_for(predicate).iter();
        let term = terms.find(|term| term.is_ordinary() && !term.is_json() && fits(term))?;
        Some(term.name.to_string())
    }

    /// Whether readers agree that `value` under `term` is that value.
    fn keeps(self, active: &Arc<Active>, term: &Arc<context::Term>, value: &Value<'_>) -> bool {
        let slot = Slot {
            active,
            key: &term.name,
            term: Some(term),
        };
        let literal = match value {
            Value::Term(Term::Literal(literal)) => Some(*literal),
            _ => None,
        };
        if term.is_json() {
            return term.is_ordinary() && literal.and_then(literals::json).is_some();
        }
        if !self.may_use(term) {
            return false;
        }
        let (Some(scoped), Some(nested)) = (self.scoped(slot), self.nested(slot)) else {
            return false;
        };
        let is_list = matches!(value, Value::List(_));
        let is_map = term.container.has_any(MAPS);
        if term.context.is_some() {
            // Some readers apply the context twice, and look for the container after that.
            let is_repeatable = |once: &Arc<Active>| {
                let twice = self.output.scoped(once, Some(term), Scope::Property);
                twice.is_some_and(|twice| twice.context.resolves_like(&once.context))
            };
            if let Some(redefined) = scoped.context.term(slot.key)
                && !slot.holds_in(&scoped)
                && (!redefined.is_ordinary() || redefined.is_json() || scoped.previous.is_some())
            {
                return false;
            }
            let needs_term = is_map || is_list;
            if !is_repeatable(&scoped)
                || !is_repeatable(&nested)
                || needs_term && !(slot.holds_in(&scoped) && scoped.previous.is_none())
            {
                return false;
            }
        }
        if is_list && !slot.holds_in(&nested) {
            let other = nested.context.term(slot.key);
            if other.is_some_and(|other| other.context.is_some()) {
                return false;
            }
        }
        match literal {
            Some(literal) if slot.has(Keyword::Language) => {
                let (tag, direction) = match Suffix::of(literal) {
                    Suffix::Language(tag, direction) => (tag.to_ascii_lowercase(), direction),
                    _ => (String::new(), None),
                };
                [active, &scoped].iter().all(|it| {
                    literals::implied_direction(&it.context, Some(term)) == direction
                        && it.context.keyword(&tag).is_none()
                })
            }
            Some(_) => true,
            // Readers differ on which context a node in a map goes back to.
            None => !is_map || active.previous.is_none(),
        }
    }

    /// The context for a scalar, a value object or a node reference.
    fn scoped(self, slot: Slot<'_>) -> Option<Arc<Active>> {
        self.output.scoped(slot.active, slot.term, Scope::Property)
    }

    /// The context for any other object.
    fn nested(self, slot: Slot<'_>) -> Option<Arc<Active>> {
        self.output
            .scoped(slot.active.reverted(), slot.term, Scope::Property)
    }

    /// Step 12.8: a value as its container holds it, with its key if that is a map.
    fn item(self, slot: Slot<'_>, value: &Value<'_>) -> Option<(Option<String>, Compacted)> {
        let scoped = self.scoped(slot)?;
        let is_map = slot.term.is_some_and(|term| term.container.has_any(MAPS));
        let none = is_map.then(|| slot.active.alias(Keyword::None, &[&scoped]));
        match value {
            Value::Term(Term::Literal(literal)) if slot.term.is_some_and(|it| it.is_json()) => {
                return Some((None, Compacted::from(&literals::json(*literal)?)));
            }
            Value::Term(Term::Literal(literal)) if slot.has(Keyword::Language) => {
                let key = literal.language().map(str::to_ascii_lowercase).or(none);
                return Some((key, Compacted::String(literal.value().into())));
            }
            Value::List(items) if slot.has(Keyword::List) => {
                return Some((None, self.list(slot, items)?));
            }
            Value::Graph(nodes) if slot.has(Keyword::Graph) => {
                let entries = match &nodes[..] {
                    [only] => self.node(slot.active, &self.nested(slot)?, only, &only.types)?,
                    _ => self.holder(slot, Keyword::Included, nodes)?,
                };
                return Some((none, Compacted::Object(entries)));
            }
            Value::Term(node) if slot.has(Keyword::Id) => {
                let id = slot.active.id(*node);
                if id.is_some() && id == scoped.id(*node) {
                    return Some((id, Compacted::Object(Entries::new())));
                }
            }
            Value::Node(node) if slot.has(Keyword::Type) && !node.types.is_empty() => {
                if let Some((key, entries)) = self.by_type(slot, node) {
                    return Some((Some(key), Compacted::Object(entries)));
                }
            }
            _ => {}
        }
        Some((none, self.value(slot, value)?))
    }

    /// A node in a type map: its first type, and the rest of it.
    fn by_type(self, slot: Slot<'_>, node: &Node<'_>) -> Option<(String, Entries)> {
        let scoped = self.scoped(slot)?;
        // Readers differ on whether the context of the key reaches further nodes.
        let mut values = node.properties.iter().flat_map(|(_, values)| values);
        let takes_context = Arc::ptr_eq(&scoped, slot.active)
            && node.types.len() == 1
            && values.all(|value| matches!(value, Value::Term(_)));
        let fits = |term: &Arc<context::Term>| term.context.is_none() || takes_context;
        let key = slot.active.name(node.types[0], &fits)?;
        if scoped.name(node.types[0], &fits)? != key {
            return None;
        }
        let class = scoped.context.term(&key);
        let active = self.output.scoped(&scoped, class, Scope::Type)?;
        if !slot.holds_in(&active) {
            return None;
        }
        Some((
            key,
            self.node(slot.active, &active, node, &node.types[1..])?,
        ))
    }

    fn value(self, slot: Slot<'_>, value: &Value<'_>) -> Option<Compacted> {
        let entries = match value {
            Value::Term(term) => return self.term(slot, *term),
            Value::Node(node) => self.node(slot.active, &self.nested(slot)?, node, &node.types)?,
            Value::Graph(nodes) => self.holder(slot, Keyword::Graph, nodes)?,
            Value::List(items) => {
                let active = &self.nested(slot)?;
                let key = active.alias(Keyword::List, &[slot.active]);
                vec![(key, self.list(Slot { active, ..slot }, items)?)]
            }
        };
        Some(Compacted::Object(entries))
    }

    fn list(self, slot: Slot<'_>, items: &[Value<'_>]) -> Option<Compacted> {
        let items = items.iter().map(|item| match item {
            Value::List(inner) if slot.has(Keyword::List) => self.list(slot, inner),
            _ => self.value(slot, item),
        });
        items.collect::<Option<_>>().map(Compacted::Array)
    }

    /// An object that has nothing but `nodes`, under `keyword`.
    fn holder(self, slot: Slot<'_>, keyword: Keyword, nodes: &[Node<'_>]) -> Option<Entries> {
        let active = self.nested(slot)?;
        let nodes = nodes.iter().map(|node| {
            let entries = self.node(&active, active.reverted(), node, &node.types)?;
            Some(Compacted::Object(entries))
        });
        let nodes = Compacted::Array(nodes.collect::<Option<_>>()?);
        Some(vec![(active.alias(keyword, &[slot.active]), nodes)])
    }

    /// A literal or a node reference.
    fn term(self, slot: Slot<'_>, value: Term<'_>) -> Option<Compacted> {
        let active = self.scoped(slot)?;
        let term = slot.term.map(Arc::as_ref);
        let takes_scalars = slot.holds_in(&active);
        if let Term::Literal(literal) = value {
            if takes_scalars && let Some(it) = literals::scalar(literal, &active.context, term) {
                return Some(it);
            }
            return literals::object(literal, &active, slot.active);
        }
        let coercion = term.and_then(|term| term.coercion.as_ref());
        let text = match (coercion.filter(|_| takes_scalars), value) {
            (Some(Mapping::Keyword(Keyword::Id)), _) => active.id(value),
            (Some(Mapping::Keyword(Keyword::Vocab)), Term::Iri(iri)) => active.name(iri, &|_| true),
            (Some(Mapping::Keyword(Keyword::Vocab)), _) => active
                .id(value)
                .filter(|id| active.expands(id, Relative::Vocabulary, id)),
            _ => None,
        };
        if let Some(text) = text {
            return Some(Compacted::String(text));
        }
        let key = active.alias(Keyword::Id, &[slot.active]);
        let id = Compacted::String(active.id(value)?);
        Some(Compacted::Object(vec![(key, id)]))
    }
}
