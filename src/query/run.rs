//! A query at work: it takes what the matchers find, in the order of the input, and holds what its plan needs.

use std::mem;
use std::ops::ControlFlow;
use std::sync::Arc;

use oxrdf::{QuadRef, TermRef};

use super::answers::{Answer, Answers};
use super::cell::{Cell, decode_row, recycle};
use super::encoded::{self, take_field, take_property};
use super::expression::Evaluation;
use super::join::Search;
use super::matcher::{Matches, Matching, Piece};
use super::modifiers::{self, Modifiers};
use super::parsed::{Form, Parsed};
use super::plan::{Holds, Plan, plan};
use super::rows::tell_faults;
use super::seen::Seen;
use super::settings::{Settings, cannot_spill, held_limit};
use super::sorted::Subjects;
use super::statement_digest::StatementDigester;
use super::statement_filter::StatementFilter;
use super::stop::{Flow, Stop, failure};
use super::store::Store;
use super::template;
use crate::common::error::Result;
use crate::{Code, Error, Resources, Severity};

pub(super) struct Run<F> {
    pub matching: Arc<Matching>,
    pub evaluation: Evaluation,
    /// Whether all work has to be done on one thread, and in order.
    pub is_serial: bool,
    /// It stays empty unless the statements are kept in memory.
    store: Store,
    state: State,
    answers: Answers<F>,
    /// What is left for the plan, beside the statements that have been constructed.
    resources: Resources,
    row: Vec<Cell<'static>>,
    has_default_graph: bool,
    has_named_graph: bool,
    has_script_graph: bool,
    /// The number of the statement that gave the last row, among those of its matcher.
    pub last_statement: usize,
}

enum State {
    Streamed(Box<Streaming>),
    Sorted(Box<Subjects>),
    Kept,
}

struct Streaming {
    modifiers: Modifiers,
    seen: Option<Seen>,
    /// For each row of a piece, how many new statements have given it.
    times: Vec<u64>,
}

impl<F: FnMut(Answer) -> ControlFlow<()>> Run<F> {
    pub fn new(query: Arc<Parsed>, settings: &Settings, receiver: F) -> Result<Self> {
        let evaluation = Evaluation::new(&query, &settings.functions)?;
        let (plan, select) = (plan(&query, settings), &query.select);
        let remembers_output = match &plan {
            Plan::Streamed(plan) if plan.holds == Holds::Nothing => {
                plan.drops_repeats && template::may_repeat(&query, &plan.stream.statement)
            }
            _ => query.form == Form::Construct,
        };
        let constructed = remembers_output.then(|| settings.resources.share(1, 3));
        let resources = settings
            .resources
            .share(if remembers_output { 2 } else { 3 }, 3);
        let mut columns = modifiers::columns(select);
        let state = match &plan {
            Plan::Streamed(plan) => {
                let is_ranked = matches!(plan.holds, Holds::FirstRows(_));
                let tells_repeats = is_ranked && !plan.drops_repeats && select.values.is_none();
                let statement = tells_repeats.then_some(&plan.stream.statement[..]);
                columns.extend(statement.into_iter().flatten());
                let holds_little = matches!(plan.holds, Holds::Nothing | Holds::Counts);
                let share = resources.share(
                    1,
                    if plan.drops_repeats && !holds_little {
                        2
                    } else {
                        1
                    },
                );
                State::Streamed(Box::new(Streaming {
                    modifiers: Modifiers::new(select, statement, &share),
                    seen: plan.drops_repeats.then(|| Seen::new(share)),
                    times: Vec::new(),
                }))
            }
            Plan::Sorted(plan) => State::Sorted(Subjects::new(plan.clone(), &resources).into()),
            Plan::Kept(_) => State::Kept,
        };
        let columns = Vec::from_iter(columns);
        let matching = Matching {
            places: match &plan {
                Plan::Streamed(plan) => plan.stream.places(&columns),
                _ => None,
            },
            filter: match plan {
                Plan::Streamed(_) => StatementFilter::of(&query),
                _ => StatementFilter::narrowed(&query),
            },
            merge_graphs: settings.merge_graphs,
            columns,
            combines: modifiers::combines(select),
            digester: StatementDigester::new(),
            spares: Default::default(),
            query: query.clone(),
            plan,
        };
        Ok(Self {
            matching: matching.into(),
            evaluation,
            // The labels of BNODE are counted out, and a host's function may keep state.
            is_serial: query.calls_bnode || !settings.functions.is_empty(),
            store: Store::default(),
            state,
            answers: Answers::new(receiver, constructed),
            resources,
            row: vec![Cell::Unbound; query.width()],
            has_default_graph: false,
            has_named_graph: false,
            has_script_graph: false,
            last_statement: 0,
        })
    }

    /// The bytes that count for the limit on what is kept.
    pub fn kept_size(&self) -> usize {
        match &self.state {
            State::Streamed(streaming) => streaming.modifiers.size(),
            State::Sorted(_) => 0,
            State::Kept => self.store.size(),
        }
    }

    pub fn take(&mut self, matches: &Matches, piece: &Piece) -> Flow {
        self.has_default_graph |= matches.has_default_graph;
        self.has_named_graph |= matches.has_named_graph;
        self.has_script_graph |= matches.has_script_graph;
        let rows = matches.rows.list[piece.rows.clone()].iter();
        let mut texts = rows.map(|row| matches.rows.get(row));
        match &mut self.state {
            State::Streamed(_) => self.take_solutions(matches, piece),
            State::Sorted(subjects) => Ok(texts.try_for_each(|text| subjects.push(text))?),
            State::Kept => Ok(texts.try_for_each(|text| self.keep(text))?),
        }
    }

    fn take_solutions(&mut self, matches: &Matches, piece: &Piece) -> Flow {
        let State::Streamed(streaming) = &mut self.state else {
            return Ok(());
        };
        let (rows, mut times) = (&matches.rows, mem::take(&mut streaming.times));
        times.clear();
        if let Some(seen) = &mut streaming.seen {
            times.resize(piece.rows.len(), 0);
            let digests = &matches.digests[piece.digests.clone()];
            seen.prefetch(digests.iter().map(|it| it.0));
            for &(digest, index) in digests {
                let is_new = seen.admit(digest, || rows.get(&rows.list[index]))?;
                times[index - piece.rows.start] += u64::from(is_new);
            }
        } else {
            times.extend(rows.list[piece.rows.clone()].iter().map(|row| row.times));
        }
        let mut faults = &rows.faults[piece.faults.clone()];
        for (index, &times) in piece.rows.clone().zip(&times) {
            tell_faults(&mut faults, index, &self.evaluation.faults);
            if times > 0 {
                self.last_statement = rows.list[index].label;
                self.take_solution(rows.get(&rows.list[index]), times)?;
            }
        }
        tell_faults(&mut faults, usize::MAX, &self.evaluation.faults);
        if let State::Streamed(streaming) = &mut self.state {
            streaming.times = times;
        }
        Ok(())
    }

    #[inline]
    fn take_solution(&mut self, mut text: &str, times: u64) -> Flow {
        let State::Streamed(streaming) = &mut self.state else {
            return Ok(());
        };
        let (query, store) = (&*self.matching.query, &self.store);
        let mut row = mem::take(&mut self.row);
        decode_row(
            &mut text,
            &self.matching.columns,
            &store.dictionary,
            &mut row,
        );
        let context = self.evaluation.context(&store.dictionary);
        let emit =
            &mut |row: &[Cell<'_>], columns: &[_]| self.answers.take(query, store, row, columns);
        let flow = streaming
            .modifiers
            .push(&query.select, &mut row, times, &context, emit);
        self.row = recycle(row);
        flow
    }

    /// Puts a subject's statements in the store.
    fn keep(&mut self, mut text: &str) -> Result {
        let subject = take_field(&mut text);
        while !text.is_empty() {
            encoded::with_quad(subject, take_property(&mut text), |quad| {
                if is_needed(quad, &self.matching.filter, &mut self.store) {
                    self.store.insert(quad);
                }
            });
        }
        if self.store.size() > held_limit(&self.resources.share(3, 4)) {
            return Err(self.too_large_to_search());
        }
        Ok(())
    }

    #[cold]
    fn too_large_to_search(&self) -> Error {
        let Plan::Kept(reason) = self.matching.plan else {
            unreachable!("only kept statements are searched");
        };
        cannot_spill(&format!(
            "since {reason}, the statements that the query needs"
        ))
    }

    /// Gives the answers that are left, and then the warnings. No more solutions are needed if it `is_answered`.
    pub fn finish(mut self, is_answered: bool) -> Result<Vec<Error>> {
        if let State::Streamed(streaming) = &mut self.state
            && let Some(seen) = streaming.seen.take().filter(|_| !is_answered)
        {
            failure(seen.finish(|text| self.take_solution(text, 1)))?;
        }
        let query = self.matching.query.clone();
        let state = mem::replace(&mut self.state, State::Kept);
        let (store, answers) = (&self.store, &mut self.answers);
        let emit = &mut |row: &[Cell<'_>], columns: &[_]| answers.take(&query, store, row, columns);
        match state {
            State::Streamed(streaming) => {
                let context = self.evaluation.context(&store.dictionary);
                streaming
                    .modifiers
                    .finish(&query.select, query.width(), &context, emit)?;
            }
            State::Sorted(subjects) => {
                subjects.answer(&query, &self.evaluation, self.is_serial, emit)?
            }
            State::Kept => failure(self.search(&query))?,
        }
        self.answers.finish(&query)?;
        let mut warnings = self.evaluation.faults.warnings(&query);
        if let Some(warning) = self.named_graphs_only() {
            warnings.insert(0, warning);
        }
        Ok(warnings)
    }

    fn search(&mut self, query: &Parsed) -> Flow {
        let named = query.dataset.iter().flat_map(|dataset| &dataset.named);
        self.store.close(named.map(TermRef::from));
        let (store, answers) = (&self.store, &mut self.answers);
        for iri in &query.described {
            if let Some(id) = store.dictionary.find(iri.as_ref()) {
                answers.describe(id, store)?;
            }
        }
        let budget = held_limit(&self.resources).saturating_sub(store.size());
        let search = Search::new(store, &self.evaluation, query.width(), budget);
        let emit = &mut |row: &[Cell<'_>], columns: &[_]| answers.take(query, store, row, columns);
        search.answer(&query.select, &self.resources.share(1, 4), emit)?;
        if search.is_over_budget() {
            return Err(Stop::Failed(self.too_large_to_search()));
        }
        Ok(())
    }

    fn named_graphs_only(&self) -> Option<Error> {
        let query = &self.matching.query;
        let (default, named) = self.matching.filter.count_graphs();
        // With no pattern for a named graph, even a count of 0 is an empty answer.
        let is_empty = !self.answers.has_any || named == 0;
        let message = if self.has_named_graph && !self.has_default_graph && is_empty {
            "the query looks at the default graph, and the input has only named graphs"
        } else if self.has_script_graph && named == 0 {
            "the query looks only at the default graph, so a named graph that a script's @graph makes was passed over"
        } else {
            return None;
        };
        (query.dataset.is_none() && default > 0).then(|| {
            query
                .error(Code::NamedGraphsOnly, 0, message)
                .with_hint("use GRAPH ?g { ... }|, or |`merge-graphs` to query them as one")
                .with_severity(Severity::Warning)
        })
    }
}

/// A matcher passes on the statements that match, and all that might be witnesses.
fn is_needed(quad: QuadRef<'_>, filter: &StatementFilter, store: &mut Store) -> bool {
    let graph = quad.graph_name;
    let mut is_needed = !filter.wants_witnesses(graph) || filter.matches(quad);
    if filter.wants_nodes(graph) {
        for node in [quad.subject.into(), quad.object] {
            is_needed |= store.witness(Some(node), graph);
        }
    }
    is_needed | (filter.wants_graph(graph) && store.witness(None, graph))
}
