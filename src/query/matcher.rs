//! The work on a statement that needs no other statement: matching, filters, and combining the solutions that
//! are the same. Each thread that parses has a fork of it, and the query takes what they find in the input's order.

use std::sync::{Arc, Mutex, PoisonError};
use std::{mem, ops::Range};

use oxrdf::{GraphNameRef, NamedNode, QuadRef, TermRef};

use super::algebra::Slot;
use super::cell::{Cell, encode_row, recycle};
use super::encoded::{is_node, push_property, push_term, take_field};
use super::expression::Evaluation;
use super::labels::relabel_clashes;
use super::parsed::{Form, Parsed};
use super::plan::{Plan, Streamed};
use super::rows::Rows;
use super::seen::Digest;
use super::statement_digest::StatementDigester;
use super::statement_filter::StatementFilter;
use crate::common::terms::BlankNodes;
use crate::graph::dictionary::Dictionary;

/// A subject's statements go on in another row after this many bytes.
const MAX_ROW_SIZE: usize = 16 << 10;

/// What all the matchers of a query share.
pub(super) struct Matching {
    pub query: Arc<Parsed>,
    pub plan: Plan,
    pub filter: StatementFilter,
    pub merge_graphs: bool,
    /// The variables that a streamed row has.
    pub columns: Vec<Slot>,
    /// The place of each in a statement, if nothing has to be computed or checked.
    pub places: Option<Vec<usize>>,
    pub combines: bool,
    pub digester: StatementDigester,
    /// The buffers of forks that are done.
    pub spares: Mutex<Vec<Matches>>,
}

#[derive(Default)]
pub(super) struct Matches {
    /// For a streamed query these are solutions, each labelled with the number of the statement that first gave
    /// it. For any other, each row has a subject and then the properties of some of its statements.
    pub rows: Rows,
    /// If repeats are dropped, the digest of each statement that has a solution, and the row of that.
    pub digests: Vec<(Digest, usize)>,
    /// Where each piece ends.
    cuts: Vec<Cut>,
    statements: usize,
    pub has_default_graph: bool,
    pub has_named_graph: bool,
    /// A bare `@graph` in a page's script has become a named graph.
    pub has_script_graph: bool,
}

#[derive(Clone, Copy, Default)]
struct Cut {
    rows: usize,
    digests: usize,
    faults: usize,
    statements: usize,
}

/// The part of some [`Matches`] that lies between two other events of the reading.
pub(super) struct Piece {
    pub rows: Range<usize>,
    pub digests: Range<usize>,
    pub faults: Range<usize>,
    #[cfg_attr(not(feature = "files"), expect(dead_code))]
    pub statements: Range<usize>,
}

impl Matches {
    fn clear(&mut self) {
        self.rows.clear();
        self.digests.clear();
        self.cuts.clear();
        self.statements = 0;
    }

    pub fn piece(&self, index: usize) -> Piece {
        let from = index
            .checked_sub(1)
            .map_or(Cut::default(), |before| self.cuts[before]);
        let to = self.cuts[index];
        Piece {
            rows: from.rows..to.rows,
            digests: from.digests..to.digests,
            faults: from.faults..to.faults,
            statements: from.statements..to.statements,
        }
    }
}

pub(crate) struct Matcher {
    pub(super) matching: Arc<Matching>,
    pub(super) matches: Matches,
    evaluation: Evaluation,
    no_terms: Dictionary,
    /// Whether the answers could show a blank node of the query's own making.
    makes_nodes: bool,
    row: Vec<Cell<'static>>,
    digester: StatementDigester,
    /// The field of the last subject.
    subject: String,
    /// The size of the last row, if more statements of that subject may be added to it.
    open_size: Option<usize>,
}

impl Matcher {
    pub(super) fn new(matching: Arc<Matching>, evaluation: &Evaluation) -> Self {
        let spare = matching
            .spares
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .pop();
        let query = &matching.query;
        Self {
            matches: spare.unwrap_or_default(),
            evaluation: evaluation.fork(),
            no_terms: Dictionary::default(),
            makes_nodes: query.form == Form::Construct || query.calls_bnode,
            row: vec![Cell::Unbound; query.width()],
            digester: matching.digester.clone(),
            subject: String::new(),
            open_size: None,
            matching,
        }
    }

    /// The bytes of what it has found.
    #[inline]
    pub fn size(&self) -> usize {
        self.matches.rows.size() + size_of_val(&self.matches.digests[..])
    }

    /// Ends a piece, if there has been a statement since the last, and gives the number of pieces.
    pub fn cut(&mut self) -> usize {
        let matches = &mut self.matches;
        if matches.statements > matches.cuts.last().map_or(0, |cut| cut.statements) {
            matches.cuts.push(Cut {
                rows: matches.rows.list.len(),
                digests: matches.digests.len(),
                faults: matches.rows.faults.len(),
                statements: matches.statements,
            });
            matches.rows.stop_combining();
            self.open_size = None;
        }
        matches.cuts.len()
    }

    pub(super) fn clear(&mut self) {
        self.matches.clear();
    }

    #[inline]
    pub fn take(&mut self, mut quad: QuadRef<'_>) {
        self.matches.statements += 1;
        if self.matching.merge_graphs {
            quad.graph_name = GraphNameRef::DefaultGraph;
        }
        if quad.graph_name.is_default_graph() {
            self.matches.has_default_graph = true;
        } else {
            self.matches.has_named_graph = true;
            if let GraphNameRef::BlankNode(name) = quad.graph_name {
                self.matches.has_script_graph |= BlankNodes::is_from_script(name.as_str());
            }
        }
        if self.makes_nodes
            && let Some(relabelled) = relabel_clashes(quad)
        {
            return self.take_from_dataset(relabelled.as_ref());
        }
        self.take_from_dataset(quad);
    }

    #[inline]
    fn take_from_dataset(&mut self, mut quad: QuadRef<'_>) {
        let Some(dataset) = &self.matching.query.dataset else {
            return self.take_if_matching(quad);
        };
        let is_in = |names: &[NamedNode]| names.iter().any(|n| quad.graph_name == n.into());
        let (is_named, is_default) = (is_in(&dataset.named), is_in(&dataset.default));
        if is_named {
            self.take_if_matching(quad);
        }
        if is_default {
            quad.graph_name = GraphNameRef::DefaultGraph;
            self.take_if_matching(quad);
        }
    }

    #[inline]
    fn take_if_matching(&mut self, quad: QuadRef<'_>) {
        let Matching { filter, plan, .. } = &*self.matching;
        match plan {
            Plan::Streamed(plan) if filter.matches(quad) => self.solve(quad, plan.drops_repeats),
            Plan::Sorted(_) | Plan::Kept(_)
                if filter.matches(quad) || filter.wants_witnesses(quad.graph_name) =>
            {
                self.keep(quad);
            }
            _ => {}
        }
    }

    /// Notes the subject, and tells whether it is the same as the last.
    #[inline]
    fn has_same_subject(&mut self, quad: QuadRef<'_>) -> bool {
        let is_same = !self.subject.is_empty()
            && is_node(take_field(&mut self.subject.as_str()), quad.subject);
        if !is_same {
            self.subject.clear();
            push_term(quad.subject.into(), &mut self.subject);
        }
        is_same
    }

    fn keep(&mut self, quad: QuadRef<'_>) {
        let is_same = self.has_same_subject(quad);
        let rows = &mut self.matches.rows;
        let start = rows.text.len();
        let earlier = self
            .open_size
            .filter(|&size| is_same && size < MAX_ROW_SIZE);
        if earlier.is_none() {
            rows.text.push_str(&self.subject);
            rows.close(self.matches.statements);
        }
        push_property(quad, &mut rows.text);
        rows.extend_last();
        self.open_size = Some(earlier.unwrap_or(0) + rows.text.len() - start);
    }

    #[inline]
    fn solve(&mut self, quad: QuadRef<'_>, drops_repeats: bool) {
        let terms = [quad.subject.into(), quad.predicate.into(), quad.object];
        if let Some(places) = &self.matching.places {
            for &place in places {
                push_term(terms[place], &mut self.matches.rows.text);
            }
        } else if !self.write_solution(&terms, quad.graph_name) {
            return;
        }
        let index = if self.matching.combines {
            self.matches.rows.combine(self.matches.statements)
        } else {
            self.matches.rows.close(self.matches.statements)
        };
        if drops_repeats {
            let digest = self.digester.digest(&quad);
            self.matches.digests.push((digest, index));
        }
    }

    /// Tells whether the statement has one.
    fn write_solution(&mut self, terms: &[TermRef<'_>; 3], graph: GraphNameRef<'_>) -> bool {
        let Plan::Streamed(Streamed { stream, .. }) = &self.matching.plan else {
            return false;
        };
        let graph: Option<TermRef<'_>> = match graph {
            GraphNameRef::NamedNode(name) => Some(name.into()),
            GraphNameRef::BlankNode(name) => Some(name.into()),
            GraphNameRef::DefaultGraph => None,
        };
        let (mut row, rows) = (mem::take(&mut self.row), &mut self.matches.rows);
        let context = self.evaluation.context(&self.no_terms);
        let is_solution = stream.solve((terms, graph.as_ref()), &mut row, &context);
        rows.note(&self.evaluation.faults);
        if is_solution {
            encode_row(&row, &self.matching.columns, &self.no_terms, &mut rows.text);
        }
        self.row = recycle(row);
        is_solution
    }
}

impl Drop for Matcher {
    fn drop(&mut self) {
        self.matches.clear();
        (self.matches.has_default_graph, self.matches.has_named_graph) = (false, false);
        self.matches.has_script_graph = false;
        if let Ok(mut spares) = self.matching.spares.lock() {
            spares.push(mem::take(&mut self.matches));
        }
    }
}

/// A query that takes what forks of its matcher have found.
#[cfg(feature = "files")]
pub(crate) trait Forks {
    fn fork(&self) -> Matcher;

    /// Takes a piece of a fork's matches. Gives how many of its statements were needed, and whether any more are.
    fn merge(&mut self, fork: &Matcher, piece: usize) -> (u64, std::ops::ControlFlow<()>);
}
