//! The sink that answers a query.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use oxrdf::QuadRef;

use super::answers::Answer;
use super::matcher::Matcher;
use super::parsed::Parsed;
use super::plan::{Holds, Plan, streamed};
use super::run::Run;
use super::settings::Settings;
use super::stop::{Flow, Stop};
use crate::common::error::Result;
use crate::common::hint::Hint;
use crate::common::sink::forward_sink;
use crate::{Code, Error, Locator, Sink};

/// Where nobody waits for them, matches are passed on in batches of this size.
const BATCH_SIZE: usize = 64 << 10;

/// A [`Sink`] that answers a [`Query`](super::Query). Move it from parser to parser to query several documents.
///
/// When it needs no more statements, or has failed, it stops the parser with
/// [`Code::Stopped`]. In every case, call [`finish`](Self::finish) at the end.
pub struct QuerySink<F> {
    matcher: Box<Matcher>,
    /// The matcher's finds are passed on once they are larger than this.
    batch_size: usize,
    run: Run<F>,
    settings: Settings,
    kept_limit: usize,
    /// Whether the host has set that limit. It is then met at one statement, which the error names.
    is_watched: bool,
    is_answered: bool,
    error: Option<Error>,
}

impl<F: FnMut(Answer) -> ControlFlow<()>> QuerySink<F> {
    pub(super) fn new(query: Arc<Parsed>, settings: Settings, receiver: F) -> Result<Self> {
        let run = Run::new(query.clone(), &settings, receiver)?;
        let (select, plan) = (&query.select, &run.matching.plan);
        let is_limited = match plan {
            Plan::Streamed(plan) if matches!(plan.holds, Holds::Nothing | Holds::Counts) => false,
            Plan::Streamed(_) | Plan::Sorted(_) => settings.why_not_spill().is_some(),
            Plan::Kept(_) => true,
        };
        let is_urgent = matches!(plan, Plan::Streamed(_))
            && select.grouping.is_none()
            && select.order.is_empty()
            && (!select.distinct || select.limit.is_some());
        let is_watched = settings.max_kept_size.is_some() && is_limited;
        Ok(Self {
            matcher: Matcher::new(run.matching.clone(), &run.evaluation).into(),
            batch_size: if is_urgent || is_watched || run.is_serial {
                0
            } else {
                BATCH_SIZE
            },
            run,
            kept_limit: if is_limited {
                settings.kept_limit()
            } else {
                usize::MAX
            },
            is_watched,
            settings,
            is_answered: select.limit == Some(0) && query.described.is_empty(),
            error: None,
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
        self.pass_on();
        self.flush()?;
        self.run.finish(self.is_answered)
    }

    /// Whether other threads may match statements for it.
    #[cfg(feature = "files")]
    pub(crate) fn can_fork(&self) -> bool {
        !self.run.is_serial && !self.is_watched
    }

    fn pass_on(&mut self) {
        if !self.is_done() && self.matcher.cut() > 0 {
            let matches = &self.matcher.matches;
            let flow = self.run.take(matches, &matches.piece(0));
            self.note(flow);
            self.matcher.clear();
        }
    }

    #[inline]
    fn note(&mut self, flow: Flow) {
        match flow {
            Err(Stop::Failed(error)) => self.error = Some(error),
            _ if self.run.kept_size() > self.kept_limit => self.error = Some(self.too_much()),
            Err(Stop::Enough) => self.is_answered = true,
            Ok(()) => {}
        }
    }

    fn flow(&self) -> ControlFlow<()> {
        if self.is_done() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    #[cold]
    fn too_much(&self) -> Error {
        let limit = self.kept_limit;
        let message =
            format!("what the query has to keep is over the limit max-kept-size ({limit})");
        let assuming = Settings {
            assume_distinct: true,
            set_semantics: false,
            ..self.settings.clone()
        };
        let could_stream = matches!(self.run.matching.plan, Plan::Kept(_))
            && streamed(&self.run.matching.query, &assuming).is_some();
        let hint = Hint::from(if !could_stream {
            "narrow the patterns|, |which `explain` shows|, or |raise `max-kept-size`"
        } else if self.settings.set_semantics {
            "if the input repeats no statement, use `assume-distinct` in place of `set-semantics`|; or |\
             narrow the patterns|, |which `explain` shows|, or |raise `max-kept-size`"
        } else {
            "if the input repeats no statement, `assume-distinct` keeps none of them|; or |\
             narrow the patterns|, |which `explain` shows|, or |raise `max-kept-size`"
        });
        Error::placeless(Code::LimitExceeded, message).with_hint(hint)
    }
}

forward_sink!([F: FnMut(Answer) -> ControlFlow<()>] &mut QuerySink<F>);

impl<F: FnMut(Answer) -> ControlFlow<()>> Sink for QuerySink<F> {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.flow()?;
        self.matcher.take(quad);
        if self.matcher.size() > self.batch_size {
            self.pass_on();
            if self.is_watched {
                self.error = self.error.take().map(|error| error.at(locator.position()));
            }
        }
        self.flow()
    }
}

#[cfg(feature = "files")]
impl<F: FnMut(Answer) -> ControlFlow<()>> super::matcher::Forks for QuerySink<F> {
    fn fork(&self) -> Matcher {
        Matcher::new(self.run.matching.clone(), &self.run.evaluation)
    }

    fn merge(&mut self, fork: &Matcher, piece: usize) -> (u64, ControlFlow<()>) {
        self.pass_on();
        if self.is_done() {
            return (0, ControlFlow::Break(()));
        }
        let piece = fork.matches.piece(piece);
        let flow = self.run.take(&fork.matches, &piece);
        self.note(flow);
        let end = if self.is_answered {
            self.run.last_statement
        } else {
            piece.statements.end
        };
        ((end - piece.statements.start) as u64, self.flow())
    }
}

impl<F> fmt::Debug for QuerySink<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("QuerySink")
            .field("form", &self.run.matching.query.form)
            .finish_non_exhaustive()
    }
}
