//! Where triples leave. A list leaves cell by cell, so only its last cell is held.

use std::collections::BTreeMap;
use std::sync::Arc;

use oxrdf::vocab::rdf;
use oxrdf::{GraphNameRef, NamedNodeRef, TermRef, TripleRef};

use super::element::{Host, check_held};
use super::patterns::Patterns;
use super::term::Node;
use crate::common::error::Result;
use crate::common::output::Output;

/// The spec's list mapping: the last cell of each of a subject's lists, by predicate.
struct Lists {
    subject: Node,
    last: BTreeMap<Arc<str>, Option<Node>>,
}

pub(super) struct Graph {
    pub host: Host,
    pub has_stated: bool,
    patterns: Patterns,
    lists: Vec<Lists>,
    lists_size: usize,
}

fn entry_size(predicate: &str) -> usize {
    predicate.len() + size_of::<(Arc<str>, Option<Node>)>()
}

impl Graph {
    pub fn new() -> Self {
        Self {
            host: Host::Xml,
            has_stated: false,
            patterns: Patterns::default(),
            lists: Vec::new(),
            lists_size: 0,
        }
    }

    pub fn state(
        &mut self,
        subject: &Node,
        predicate: &str,
        object: TermRef<'_>,
        out: &mut Output<'_>,
    ) -> Result {
        let Some(subject) = subject.settle(self.host, out)? else {
            return Ok(());
        };
        self.has_stated = true;
        let triple = TripleRef::new(subject, NamedNodeRef::new_unchecked(predicate), object);
        if self.host != Host::Xml && self.patterns.takes(triple, out)? {
            return Ok(());
        }
        out.quad(triple.in_graph(GraphNameRef::DefaultGraph))
    }

    pub fn link(
        &mut self,
        subject: &Node,
        predicate: &str,
        object: &Node,
        out: &mut Output<'_>,
    ) -> Result {
        match object.settle(self.host, out)? {
            Some(object) => self.state(subject, predicate, object.into(), out),
            None => Ok(()),
        }
    }

    pub fn copy_patterns(&mut self, out: &mut Output<'_>) -> Result {
        self.patterns.finish(out)
    }

    pub fn open_mappings(&self) -> usize {
        self.lists.len()
    }

    /// The list mapping for `subject`: the `inherited` one if that is its own, or else a new one.
    pub fn mapping_for(&mut self, subject: &Node, inherited: usize) -> usize {
        if self
            .lists
            .get(inherited)
            .is_some_and(|lists| lists.subject == *subject)
        {
            return inherited;
        }
        self.lists.push(Lists {
            subject: subject.clone(),
            last: BTreeMap::new(),
        });
        self.lists.len() - 1
    }

    pub fn rename(&mut self, old: &Node, new: &Node) {
        for lists in self.lists.iter_mut().filter(|lists| lists.subject == *old) {
            lists.subject = new.clone();
        }
    }

    /// Makes sure that there is a list, if only an empty one.
    pub fn open_list(
        &mut self,
        mapping: usize,
        predicate: &Arc<str>,
        out: &mut Output<'_>,
    ) -> Result {
        let last = &mut self.lists[mapping].last;
        if !last.contains_key(predicate) {
            last.insert(predicate.clone(), None);
            self.lists_size += entry_size(predicate);
        }
        check_held(self.lists_size, out)
    }

    /// Adds a cell to a list. Its `rdf:first` is the caller's to state.
    pub fn append(
        &mut self,
        (mapping, predicate): (usize, &Arc<str>),
        cell: &Node,
        out: &mut Output<'_>,
    ) -> Result {
        self.open_list(mapping, predicate, out)?;
        let Lists { subject, last } = &mut self.lists[mapping];
        match last.insert(predicate.clone(), Some(cell.clone())).flatten() {
            Some(before) => self.link(&before, rdf::REST.as_str(), cell, out),
            None => {
                let subject = subject.clone();
                self.link(&subject, predicate, cell, out)
            }
        }
    }

    /// Step 14, for all mappings but the first `kept`.
    pub fn close_mappings(&mut self, kept: usize, out: &mut Output<'_>) -> Result {
        while self.lists.len() > kept
            && let Some(Lists { subject, last }) = self.lists.pop()
        {
            for (predicate, cell) in last {
                self.lists_size -= entry_size(&predicate);
                match cell {
                    Some(cell) => self.state(&cell, rdf::REST.as_str(), rdf::NIL.into(), out)?,
                    None => self.state(&subject, &predicate, rdf::NIL.into(), out)?,
                }
            }
        }
        Ok(())
    }
}
