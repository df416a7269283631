//! Tells blank nodes apart by their content, and makes their labels from it.

use hashbrown::HashMap;

use super::graph::{Graph, Row};
use crate::graph::canon::{Digest, Group, Labeller, Node, Work};
use crate::graph::dictionary::{Id, Stored};
use crate::write::terms::{Suffix, Term};
use crate::{Code, Error, Severity};

pub(super) struct Blanks {
    /// The term of each node, in rising order.
    ids: Vec<Id>,
    /// The node of each term.
    nodes: Vec<Option<Node>>,
    /// The statements that have blank nodes.
    statements: Group,
    /// For each node, a hash of its own statements.
    own_hashes: Vec<u64>,
    places: Vec<Place>,
    /// Set if the work has run out, so that some places depend on the order of the input.
    pub warning: Option<Error>,
}

/// Where a node is in the stable order of its connected group.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    group_hash: u128,
    /// Keeps isomorphic groups apart. Which of them is the first makes no difference to the text.
    group: u32,
    index: u32,
}

impl Blanks {
    pub fn new(graph: &Graph, work: &mut Work) -> Self {
        let ids: Vec<_> = graph.ids().filter(|&id| graph.is_blank(id)).collect();
        let mut nodes = vec![None; graph.dictionary.len() + 1];
        for (node, &id) in (0..).zip(&ids) {
            nodes[id as usize] = Some(node);
        }
        let mut blanks = Self {
            places: vec![Place::default(); ids.len()],
            ids,
            nodes,
            statements: Group::default(),
            own_hashes: Vec::new(),
            warning: None,
        };
        if !blanks.ids.is_empty() {
            blanks.gather(graph);
            blanks.own_hashes = blanks.hash_statements(|_, _| 0);
            blanks.find_places(work);
        }
        blanks
    }

    pub fn ids(&self) -> &[Id] {
        &self.ids
    }

    pub fn has(&self, id: Id) -> bool {
        self.nodes[id as usize].is_some()
    }

    /// No two nodes have the same. It starts with what an edit further off leaves alone.
    pub fn sort_key(&self, id: Id) -> impl Ord + use<> {
        self.nodes[id as usize]
            .map(|node| (self.own_hashes[node as usize], self.places[node as usize]))
    }

    fn gather(&mut self, graph: &Graph) {
        let mut terms = Vec::new();
        for &Row {
            graph: name,
            subject,
            predicate,
            object,
        } in &graph.rows
        {
            terms.clear();
            terms.extend([subject, predicate]);
            graph.flatten(object, |id| terms.push(id));
            // An odd number of terms is a triple, and one more is a graph's name.
            terms.extend((name != 0).then_some(name));
            if !terms.iter().any(|&id| self.has(id)) {
                continue;
            }
            let mut shape = Digest::default();
            for &id in &terms {
                if let Some(node) = self.nodes[id as usize] {
                    self.statements.mention(node);
                }
                put_term(graph.term(id), &mut shape);
            }
            self.statements.end_statement(shape.finish());
        }
    }

    fn find_places(&mut self, work: &mut Work) {
        let mut labeller = Labeller::default();
        for (group, part) in (0..).zip(self.statements.parts(&[])) {
            let (group_hash, nodes) = match labeller.order_part(&part, work) {
                Ok(ordered) => (ordered.hash, ordered.nodes),
                Err(error) => {
                    self.warning.get_or_insert_with(|| unstable(&error));
                    (0, part.members)
                }
            };
            for (index, node) in (0..).zip(nodes) {
                self.places[node as usize] = Place {
                    group_hash,
                    group,
                    index,
                };
            }
        }
    }

    /// For each node, a hash of its statements. In them `value` stands for each blank node, given its
    /// index in the statement.
    fn hash_statements(&self, value: impl Fn(usize, usize) -> u64) -> Vec<u64> {
        let mut sums = vec![0u64; self.ids.len()];
        for statement in 0..self.statements.len() {
            let nodes = self.statements.nodes(statement);
            let mut digest = Digest::default();
            digest.hash(self.statements.shape(statement));
            for (index, &node) in nodes.iter().enumerate() {
                digest.bytes(&value(index, node as usize).to_le_bytes());
            }
            for &node in nodes {
                // So each place in the statement has a hash of its own.
                digest.bytes(b"+");
                let sum = &mut sums[node as usize];
                *sum = sum.wrapping_add(digest.finish() as u64);
            }
        }
        sums
    }

    /// The labels of the nodes that are not anonymous. A label is a hash of as little as makes it unique,
    /// so that few edits change it: the node's statements, or else its neighbours' too, or else its group.
    pub fn labels(&self, is_anonymous: impl Fn(Id) -> bool) -> HashMap<Id, String> {
        let is_anonymous = |node: usize| is_anonymous(self.ids[node]);
        let mut left: Vec<_> = (0..self.ids.len()).filter(|&n| !is_anonymous(n)).collect();
        let mut labels = HashMap::new();
        if left.is_empty() {
            return labels;
        }
        let near = self.hash_statements(|index, node| {
            let is_nested = index > 0 && is_anonymous(node);
            if is_nested { self.own_hashes[node] } else { 0 }
        });
        let further = self.hash_statements(|_, node| near[node]);

        let mut claims: HashMap<u32, u32> = HashMap::new();
        for hashes in [near, further] {
            for &node in &left {
                *claims.entry(hashes[node] as u32).or_default() += 1;
            }
            left.retain(|&node| {
                let hash = hashes[node] as u32;
                if claims[&hash] == 1 {
                    labels.insert(self.ids[node], format!("b{hash:08x}"));
                }
                claims[&hash] > 1
            });
        }
        left.sort_unstable_by_key(|&node| self.places[node]);
        for node in left {
            let mut digest = Digest::default();
            digest.hash(self.places[node].group_hash);
            digest.number(self.places[node].index);
            let hash = digest.finish() as u32;
            let count = claims.entry(hash).or_default();
            *count += 1;
            let label = match *count {
                1 => format!("b{hash:08x}"),
                count => format!("b{hash:08x}_{count}"),
            };
            labels.insert(self.ids[node], label);
        }
        labels
    }
}

/// Adds a term that is no triple term to a hash. All blank nodes are alike.
fn put_term(term: Stored<Term<'_>>, digest: &mut Digest) {
    let parts: &[&str] = match term {
        Stored::Term(Term::Iri(iri)) => &["<", iri],
        Stored::Term(Term::Literal(literal)) => match Suffix::of(literal) {
            Suffix::None => &["\"", literal.value()],
            Suffix::Language(tag, direction) => {
                &["@", literal.value(), tag, direction.unwrap_or("")]
            }
            Suffix::Datatype(datatype) => &["^", literal.value(), datatype.as_str()],
        },
        _ => &["_"],
    };
    for part in parts {
        digest.bytes(part.as_bytes());
        // UTF-8 never has this byte.
        digest.bytes(&[0xFF]);
    }
}

fn unstable(cause: &Error) -> Error {
    let message = format!("the text is not stable, since {}", cause.message());
    Error::placeless(Code::UnstableOutput, message)
        .with_hint("raise `max-canonical-work`")
        .with_severity(Severity::Warning)
}
