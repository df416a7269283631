//! JSON-LD in the user's context: section 6 of the JSON-LD 1.1 API, for what RDF can hold.
//!
//! The spec's algorithms now and then give text that expands to something else. So every spelling
//! is expanded again before it is used, and a term is passed over unless it keeps the value.

mod active;
mod body;
mod json;
mod literals;
mod nodes;
mod selection;
mod stream;

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;
use oxrdf::QuadRef;
use oxrdf::vocab::rdf;

use self::active::Active;
pub(in crate::write) use self::body::Body;
use self::nodes::Compactor;
pub(in crate::write) use self::stream::Stream;
use crate::Error;
use crate::engine::json::Json;
use crate::syntax::jsonld::context::{self, Load, Scope, Standalone};
use crate::write::terms::{Term, graph_name};

/// When this many scoped contexts are cached, they are all dropped.
const CACHED_CONTEXTS: usize = 512;

/// A node object in expanded form.
#[derive(Default)]
pub(in crate::write) struct Node<'a> {
    pub id: Option<Term<'a>>,
    pub types: Vec<&'a str>,
    pub properties: Vec<(&'a str, Vec<Value<'a>>)>,
}

pub(in crate::write) enum Value<'a> {
    Term(Term<'a>),
    /// A blank node with no label.
    Node(Node<'a>),
    List(Vec<Value<'a>>),
    /// A graph that is named by a blank node with no label.
    Graph(Vec<Node<'a>>),
}

impl<'a> Node<'a> {
    /// The statements of one predicate have to be added one after another.
    pub fn add(&mut self, predicate: &'a str, value: Value<'a>) {
        let value = match value {
            Value::Term(Term::Iri(class)) if predicate == rdf::TYPE.as_str() => {
                return self.types.push(class);
            }
            Value::Term(Term::Iri(iri)) if iri == rdf::NIL.as_str() => Value::List(Vec::new()),
            value => value,
        };
        match self.properties.last_mut() {
            Some((last, values)) if *last == predicate => values.push(value),
            _ => self.properties.push((predicate, vec![value])),
        }
    }
}

/// The user's context. All the writers of a builder share it.
pub(in crate::write) struct OutputContext {
    /// As it is written.
    json: Json,
    root: Arc<Active>,
    scoped: Mutex<ScopedContexts>,
}

struct ScopedContexts {
    processor: Standalone,
    /// By the addresses of the active context and of the term.
    cache: HashMap<(usize, usize, Scope), Cached>,
}

struct Cached {
    result: Option<Arc<Active>>,
    /// While these live, nothing else can have their addresses.
    _keys: (Arc<Active>, Arc<context::Term>),
}

impl OutputContext {
    pub fn new(bytes: &[u8], load: Load<'_>) -> Result<Self, Error> {
        let document =
            Json::parse(bytes).map_err(|why| Standalone::fault("invalid local context", &why))?;
        let json = document.get("@context").unwrap_or(&document).clone();
        let (processor, root) = Standalone::new(&json, load)?;
        Ok(Self {
            json,
            root: Active::new(root, None),
            scoped: Mutex::new(ScopedContexts {
                processor,
                cache: HashMap::new(),
            }),
        })
    }

    /// Whether the statement can be written. What the context would misread goes under
    /// `"@context": null`, but protected terms forbid that.
    pub fn admits(&self, quad: &QuadRef<'_>) -> bool {
        let active = self.root.reverted();
        let object = Term::new(quad.object);
        if !active.context.has_protected_terms() || matches!(object, Term::Triple(_)) {
            return true;
        }
        let mut node = Node {
            id: Some(Term::new(quad.subject)),
            ..Node::default()
        };
        node.add(quad.predicate.as_str(), Value::Term(object));
        let graph = graph_name(quad.graph_name).map(Term::new);
        graph.is_none_or(|name| active.id(name).is_some())
            && Compactor::plain(self).root(active, &node).is_some()
    }

    /// Applies the context of `term`, if it has one. `None` if a reader would fail at that.
    fn scoped(
        &self,
        active: &Arc<Active>,
        term: Option<&Arc<context::Term>>,
        scope: Scope,
    ) -> Option<Arc<Active>> {
        let Some(term) = term.filter(|term| term.context.is_some()) else {
            return Some(active.clone());
        };
        let key = (Arc::as_ptr(active).addr(), Arc::as_ptr(term).addr(), scope);
        let mut scoped = self.scoped.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(cached) = scoped.cache.get(&key) {
            return cached.result.clone();
        }
        if scoped.cache.len() == CACHED_CONTEXTS {
            scoped.cache.clear();
        }
        let context = scoped.processor.scoped(&active.context, term, scope);
        let result = context.map(|context| Active::new(context, Some(active)));
        let cached = Cached {
            result: result.clone(),
            _keys: (active.clone(), term.clone()),
        };
        scoped.cache.insert(key, cached);
        result
    }
}
