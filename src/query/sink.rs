//! A query at work.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::{fmt, mem};

use hashbrown::HashMap;
use oxrdf::{GraphNameRef, NamedNode, QuadRef, TermRef};

use super::answers::{Answer, Answers};
use super::cell::{Cell, recycle};
use super::expression::{Context, Custom, Evaluation};
use super::group_cache::GroupCache;
use super::join::Search;
use super::labels::relabel_clashes;
use super::modifiers::Modifiers;
use super::parsed::{Form, Parsed};
use super::plan::{Holds, Repeats, plan};
use super::seen::Seen;
use super::statement_filter::StatementFilter;
use super::store::Store;
use super::stream::Stream;
use super::template;
use crate::common::error::Result;
use crate::common::hint::Hint;
use crate::common::sink::forward_sink;
use crate::{Code, Error, Locator, Resources, Severity, Sink};

#[derive(Clone, Default)]
pub(super) struct Settings {
    pub functions: HashMap<NamedNode, Custom>,
    pub set_semantics: bool,
    pub assume_distinct: bool,
    pub merge_graphs: bool,
    pub max_kept_size: usize,
    pub resources: Option<Resources>,
}

impl Settings {
    pub fn repeats(&self) -> Repeats {
        match (self.set_semantics, self.assume_distinct) {
            (true, _) => Repeats::Kept,
            (_, true) if self.merge_graphs => Repeats::Merged,
            (_, true) => Repeats::Absent,
            _ => Repeats::Usual,
        }
    }
}

/// A [`Sink`] that answers a [`Query`](super::Query). Move it from parser to parser to query several documents.
///
/// When it needs no more statements, or has failed, it stops the parser with
/// [`Code::Stopped`]. In every case, call [`finish`](Self::finish) at the end.
pub struct QuerySink<F> {
    query: Arc<Parsed>,
    settings: Settings,
    filter: StatementFilter,
    evaluation: Evaluation,
    /// It stays empty if the query is `streaming`.
    store: Store,
    streaming: Option<Streaming>,
    answers: Answers<F>,
    /// Whether the answers could show a blank node of the query's own making.
    makes_nodes: bool,
    has_seen_default_graph: bool,
    has_seen_named_graph: bool,
    is_answered: bool,
    error: Option<Error>,
}

struct Streaming {
    stream: Stream,
    modifiers: Modifiers,
    group_cache: Option<GroupCache>,
    holds: Holds,
    seen: Option<Seen>,
    /// The filters come first, so that only the statements that pass them are remembered.
    filters_first: bool,
    row: Vec<Cell<'static>>,
}

fn context<'a>(evaluation: &'a Evaluation, store: &'a Store) -> Context<'a> {
    Context {
        evaluation,
        dictionary: &store.dictionary,
        exists: &|_, _| unreachable!("a query with EXISTS keeps its statements"),
    }
}

impl<F: FnMut(Answer) -> ControlFlow<()>> QuerySink<F> {
    pub(super) fn new(query: Arc<Parsed>, settings: Settings, receiver: F) -> Result<Self> {
        let plan = plan(&query, settings.repeats());
        let remembers_input = plan.as_ref().is_some_and(|plan| plan.drops_repeats);
        let remembers_output = match &plan {
            Some(plan) if plan.holds == Holds::Nothing => {
                remembers_input && template::may_repeat(&query, &plan.stream.statement)
            }
            _ => query.form == Form::Construct,
        };
        let sets = if remembers_input && remembers_output {
            2
        } else {
            1
        };
        let seen = || Seen::new(settings.resources.as_ref().map(|all| all.share(1, sets)));
        let constructed = remembers_output.then(seen);
        let streaming = plan.map(|plan| Streaming {
            modifiers: Modifiers::new(
                &query.select,
                matches!(plan.holds, Holds::FirstRows(_)).then_some(&plan.stream.statement),
            ),
            group_cache: GroupCache::of(&query.select, &plan.stream),
            seen: remembers_input.then(seen),
            filters_first: plan.stream.only_filters(),
            stream: plan.stream,
            holds: plan.holds,
            row: Vec::new(),
        });
        Ok(Self {
            filter: match streaming {
                Some(_) => StatementFilter::of(&query),
                None => StatementFilter::narrowed(&query),
            },
            evaluation: Evaluation::new(&query, &settings.functions)?,
            store: Store::default(),
            streaming,
            answers: Answers::new(receiver, constructed),
            makes_nodes: query.form == Form::Construct || query.calls_bnode,
            has_seen_default_graph: false,
            has_seen_named_graph: false,
            is_answered: query.select.limit == Some(0) && query.described.is_empty(),
            error: None,
            query,
            settings,
        })
    }

    /// Whether more statements can change nothing: the query is answered, ended or has failed.
    pub fn is_done(&self) -> bool {
        self.is_answered || self.error.is_some()
    }

    /// Reports whether the query has failed so far. It gives no answers: one that can be given early
    /// has already gone to the receiver, and the others wait for [`finish`](Self::finish).
    ///
    /// # Errors
    ///
    /// [`Code::LimitExceeded`] if there was too much to keep, or [`Code::TempStorage`]. Every later call returns it again.
    pub fn flush(&mut self) -> Result<(), Error> {
        match &self.error {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }

    /// Tells the query that the input is over, and gives the answers that are left.
    ///
    /// # Errors
    ///
    /// As for [`flush`](Self::flush).
    pub fn finish(self) -> Result<(), Error> {
        self.finish_with_warnings()?;
        Ok(())
    }

    /// Like [`finish`](Self::finish), and tells what may make the answers other than was meant.
    /// Each warning has a position in the query's text, and one of the codes
    /// [`EvaluationError`](Code::EvaluationError), [`LimitExceeded`](Code::LimitExceeded),
    /// [`MixedDates`](Code::MixedDates) and [`NamedGraphsOnly`](Code::NamedGraphsOnly).
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use rdfpush::query::Query;
    ///
    /// let query = Query::parse("ASK { VALUES ?age { 7 'old' } FILTER (?age > 65) }")?;
    /// let warnings = query.into_sink(|_| ControlFlow::Continue(()))?.finish_with_warnings()?;
    /// assert!(warnings[0].message().contains("1 row"));
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`flush`](Self::flush).
    pub fn finish_with_warnings(mut self) -> Result<Vec<Error>, Error> {
        self.flush()?;
        self.take_what_was_put_off()?;
        let query = &*self.query;
        let named = query.dataset.iter().flat_map(|dataset| &dataset.named);
        self.store.close(named.map(TermRef::from));
        let (store, answers) = (&self.store, &mut self.answers);
        let described = query
            .described
            .iter()
            .filter_map(|iri| store.dictionary.find(iri.as_ref()))
            .try_for_each(|id| answers.describe(id, store));
        let emit = &mut |row: &[Cell<'_>], columns: &[_]| answers.take(query, store, row, columns);
        if let Some(Streaming { modifiers, .. }) = self.streaming.take() {
            modifiers.finish(
                &query.select,
                query.width(),
                &context(&self.evaluation, store),
                emit,
            );
        } else if described.is_continue() {
            Search::new(store, &self.evaluation, query.width(), usize::MAX)
                .answer(&query.select, emit);
        }
        answers.finish(query)?;
        let mut warnings = self.evaluation.faults.warnings(query);
        if let Some(warning) = self.named_graphs_only() {
            warnings.insert(0, warning);
        }
        Ok(warnings)
    }

    fn take_what_was_put_off(&mut self) -> Result {
        let seen = self.streaming.as_mut().and_then(|it| it.seen.take());
        let Some(seen) = seen.filter(|_| !self.is_answered) else {
            return Ok(());
        };
        seen.finish(|quad| {
            self.take(quad);
            self.flow()
        })?;
        self.flush()
    }

    fn flow(&self) -> ControlFlow<()> {
        if self.is_done() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn named_graphs_only(&self) -> Option<Error> {
        let (default, named) = self.filter.count_graphs();
        // With no pattern for a named graph, even a count of 0 is an empty answer.
        let is_empty = !self.answers.has_any || named == 0;
        let applies = self.has_seen_named_graph
            && !self.has_seen_default_graph
            && self.query.dataset.is_none();
        (applies && default > 0 && is_empty).then(|| {
            let message =
                "the query looks at the default graph, and the input has only named graphs";
            self.query
                .error(Code::NamedGraphsOnly, 0, message)
                .with_hint("use GRAPH ?g { ... }|, or |`merge-graphs` to query them as one")
                .with_severity(Severity::Warning)
        })
    }

    /// Gives the bytes that are now held, if they may have changed.
    #[inline]
    fn take(&mut self, mut quad: QuadRef<'_>) -> Option<usize> {
        let (query, store) = (&*self.query, &self.store);
        let Some(streaming) = &mut self.streaming else {
            let Some(dataset) = &query.dataset else {
                return keep(&mut self.store, &self.filter, quad);
            };
            let is_in = |names: &[NamedNode]| names.iter().any(|n| quad.graph_name == n.into());
            let (is_named, is_default) = (is_in(&dataset.named), is_in(&dataset.default));
            let mut size = None;
            if is_named {
                size = keep(&mut self.store, &self.filter, quad);
            }
            if is_default {
                quad.graph_name = GraphNameRef::DefaultGraph;
                size = keep(&mut self.store, &self.filter, quad).or(size);
            }
            return size;
        };
        if !self.filter.matches(quad) {
            return None;
        }
        if !streaming.filters_first && !admit(&mut streaming.seen, quad, &mut self.error) {
            return None;
        }
        let terms = [quad.subject.into(), quad.predicate.into(), quad.object];
        if let Some(group) = streaming
            .group_cache
            .as_ref()
            .and_then(|group_cache| group_cache.find(&terms))
        {
            streaming.modifiers.count(&query.select, group);
            return None;
        }
        let graph: Option<TermRef<'_>> = match quad.graph_name {
            GraphNameRef::NamedNode(name) => Some(name.into()),
            GraphNameRef::BlankNode(name) => Some(name.into()),
            GraphNameRef::DefaultGraph => None,
        };
        let mut row = mem::take(&mut streaming.row);
        row.resize_with(query.width(), Cell::default);
        let context = context(&self.evaluation, store);
        if streaming
            .stream
            .solve((&terms, graph.as_ref()), &mut row, &context)
            && (!streaming.filters_first || admit(&mut streaming.seen, quad, &mut self.error))
        {
            let emit = &mut |row: &[Cell<'_>], columns: &[_]| {
                self.answers.take(query, store, row, columns)
            };
            let flow = streaming
                .modifiers
                .push(&query.select, &mut row, &context, emit);
            self.is_answered = flow.is_break();
            if self.is_answered {
                self.error = self.answers.error.take();
            }
            if let Some(group_cache) = &mut streaming.group_cache {
                group_cache.note(&terms, streaming.modifiers.last_group());
            }
        }
        streaming.row = recycle(row);
        match streaming.holds {
            Holds::Nothing | Holds::Counts => None,
            _ => Some(streaming.modifiers.size()),
        }
    }

    #[cold]
    fn too_much(&self, locator: &mut Locator<'_>) -> Error {
        let limit = self.settings.max_kept_size;
        let message =
            format!("what the query has to keep is over the limit max-kept-size ({limit})");
        let could_stream = self.streaming.is_none() && plan(&self.query, Repeats::Absent).is_some();
        let hint = Hint::from(if !could_stream {
            "narrow the patterns|, |which `explain` shows|, or |raise `max-kept-size`"
        } else if self.settings.set_semantics {
            "if the input repeats no statement, use `assume-distinct` in place of `set-semantics`|; or |\
             narrow the patterns|, |which `explain` shows|, or |raise `max-kept-size`"
        } else {
            "if the input repeats no statement, `assume-distinct` keeps none of them|; or |\
             narrow the patterns|, |which `explain` shows|, or |raise `max-kept-size`"
        });
        Error::new(Code::LimitExceeded, locator.position(), message).with_hint(hint)
    }
}

/// Whether to take a statement now.
#[inline]
fn admit(seen: &mut Option<Seen>, quad: QuadRef<'_>, failure: &mut Option<Error>) -> bool {
    let Some(seen) = seen else {
        return true;
    };
    seen.admit(quad).unwrap_or_else(|error| {
        *failure = Some(error);
        false
    })
}

/// Keeps a statement if it is needed, and then gives the size of the store.
fn keep(store: &mut Store, filter: &StatementFilter, quad: QuadRef<'_>) -> Option<usize> {
    let (mut is_needed, graph) = (filter.matches(quad), quad.graph_name);
    if filter.wants_nodes(graph) {
        for node in [quad.subject.into(), quad.object] {
            is_needed |= store.witness(Some(node), graph);
        }
    }
    is_needed |= filter.wants_graph(graph) && store.witness(None, graph);
    if !is_needed {
        return None;
    }
    store.insert(quad);
    Some(store.size())
}

forward_sink!([F: FnMut(Answer) -> ControlFlow<()>] &mut QuerySink<F>);

impl<F: FnMut(Answer) -> ControlFlow<()>> Sink for QuerySink<F> {
    #[inline]
    fn quad(&mut self, mut quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        if self.is_done() {
            return ControlFlow::Break(());
        }
        if self.settings.merge_graphs {
            quad.graph_name = GraphNameRef::DefaultGraph;
        }
        if quad.graph_name.is_default_graph() {
            self.has_seen_default_graph = true;
        } else {
            self.has_seen_named_graph = true;
        }
        let relabelled = if self.makes_nodes {
            relabel_clashes(quad)
        } else {
            None
        };
        let size = self.take(relabelled.as_ref().map_or(quad, QuadRef::from));
        if size.is_some_and(|size| size > self.settings.max_kept_size) {
            self.error = Some(self.too_much(locator));
        }
        if let Some(error) = self.error.take_if(|error| !error.has_position()) {
            self.error = Some(error.at(locator.position()));
        }
        self.flow()
    }
}

impl<F> fmt::Debug for QuerySink<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("QuerySink")
            .field("form", &self.query.form)
            .field("kept", &self.store.statements.len())
            .finish_non_exhaustive()
    }
}
