//! SPARQL over a stream of statements, with the `query` feature.
//!
//! A query of one pattern is answered as the statements pass. For any other, the statements that a
//! pattern could match are kept, and it is answered at the end. With [`Resources`], either may outgrow memory.
//!
//! ```
//! use std::ops::ControlFlow;
//! use rdfpush::query::{Answer, Query};
//! use rdfpush::{Format, Parser};
//!
//! let mut heavy = Vec::new();
//! let query = Query::parse("SELECT ?thing { ?thing <urn:mass> ?mass FILTER (?mass > 1) }")?;
//! let sink = query.into_sink(|answer| {
//!     if let Answer::Solution(values) = answer {
//!         heavy.extend(values.into_iter().flatten().map(|term| term.to_string()));
//!     }
//!     ControlFlow::Continue(())
//! })?;
//! let mut parser = Parser::builder(Format::Turtle).build_with_sink(sink);
//! let parsed = parser.feed(b"<urn:kettle> <urn:mass> 1.5 . <urn:cup> <urn:mass> 2e-1 .");
//! let parsed = parsed.and_then(|()| parser.finish());
//! // A query that has its answer stops the parser, which is no fault.
//! if !parser.sink().is_done() {
//!     parsed?;
//! }
//! parser.into_sink().finish()?;
//! assert_eq!(heavy, ["<urn:kettle>"]);
//! # Ok::<(), rdfpush::Error>(())
//! ```

mod advice;
mod algebra;
mod answers;
mod cell;
mod encoded;
mod expression;
mod faults;
mod flat_table;
mod join;
mod labels;
mod matcher;
mod members;
mod modifiers;
mod narrowing;
mod parsed;
mod plan;
mod queue;
mod results;
mod rows;
mod run;
mod seen;
mod settings;
mod sink;
mod sorted;
mod statement_digest;
mod statement_filter;
mod stop;
mod store;
mod stream;
mod syntax;
mod template;
mod value;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use oxrdf::{NamedNode, Term, Variable};

pub use self::answers::Answer;
#[cfg(feature = "files")]
pub(crate) use self::matcher::{Forks, Matcher};
pub use self::parsed::Form;
use self::parsed::Parsed;
use self::plan::{Holds, Plan, plan};
pub use self::results::{ResultsFormat, ResultsWriter};
use self::settings::Settings;
pub use self::sink::QuerySink;
use self::statement_filter::StatementFilter;
use crate::common::terms::Base;
pub use crate::common::terms::PREFIXES;
use crate::{Error, Resources};

/// A SPARQL query, with its options.
#[derive(Clone)]
#[must_use]
pub struct Query {
    parsed: Arc<Parsed>,
    settings: Settings,
}

/// The options that a query's text is read with.
///
/// ```
/// use rdfpush::query::Query;
///
/// let query = Query::builder().base_iri("http://example.org/")?.parse("DESCRIBE <kettle>")?;
/// assert!(query.explain().contains("<http://example.org/kettle>"));
/// # Ok::<(), rdfpush::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct QueryBuilder {
    base: Option<Base>,
    max_depth: usize,
}

impl QueryBuilder {
    /// Resolves relative IRIs against `iri`, until the query says BASE.
    ///
    /// # Errors
    ///
    /// [`Code::InvalidIri`](crate::Code::InvalidIri) unless it is an absolute IRI.
    pub fn base_iri(mut self, iri: &str) -> Result<Self, Error> {
        self.base = Some(Base::given(iri)?);
        Ok(self)
    }

    /// Bounds how deeply brackets may nest. Each level takes stack, so it cannot be raised past 1,024.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth.min(syntax::GREATEST_DEPTH);
        self
    }

    /// Parses a query, in which the [`PREFIXES`] need no declaration.
    ///
    /// # Errors
    ///
    /// [`Code::InvalidQuery`](crate::Code::InvalidQuery), or
    /// [`Code::UnsupportedQuery`](crate::Code::UnsupportedQuery) for an update, SERVICE, or
    /// brackets past [`max_depth`](Self::max_depth). Either has a position in `text`.
    pub fn parse(&self, text: &str) -> Result<Query, Error> {
        Ok(Query {
            parsed: syntax::parse(text, self.base.clone(), self.max_depth)?.into(),
            settings: Settings::default(),
        })
    }
}

impl Query {
    /// The default for [`max_kept_size`](Self::max_kept_size): 1 GiB.
    pub const DEFAULT_MAX_KEPT_SIZE: usize = settings::DEFAULT_MAX_KEPT_SIZE;

    /// The default for [`QueryBuilder::max_depth`].
    pub const DEFAULT_MAX_DEPTH: usize = 256;

    /// Starts with no base, and the default depth.
    pub fn builder() -> QueryBuilder {
        QueryBuilder {
            base: None,
            max_depth: Self::DEFAULT_MAX_DEPTH,
        }
    }

    /// Parses a query with the [`builder`](Self::builder)'s defaults.
    ///
    /// # Errors
    ///
    /// As for [`QueryBuilder::parse`].
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::builder().parse(text)
    }

    /// Lets the query call `function` by this name, say to compare values of a datatype of your
    /// own. `None` is SPARQL's error, which fails a filter and leaves a variable unbound.
    ///
    /// ```
    /// use rdfpush::oxrdf::{Literal, NamedNode, Term};
    /// use rdfpush::query::Query;
    ///
    /// let grams = |arguments: &[Term]| match arguments {
    ///     [Term::Literal(mass)] if mass.datatype().as_str() == "urn:ounces" => {
    ///         Some(Literal::from(mass.value().parse::<f64>().ok()? * 28.35).into())
    ///     }
    ///     _ => None,
    /// };
    /// let query = Query::parse("ASK { ?thing <urn:mass> ?mass FILTER (<urn:grams>(?mass) > 50) }")?
    ///     .function(NamedNode::new("urn:grams")?, grams);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn function(
        mut self,
        name: NamedNode,
        function: impl Fn(&[Term]) -> Option<Term> + Send + Sync + 'static,
    ) -> Self {
        self.settings.functions.insert(name, Arc::new(function));
        self
    }

    /// Has a query of one pattern keep its matches, and answer at the end. The answers are the same
    /// without it, as a repeated statement counts once in any query.
    pub fn set_semantics(mut self, exact: bool) -> Self {
        self.settings.set_semantics = exact;
        self
    }

    /// Promises that the input repeats no statement, so that a query of one pattern need not remember
    /// them. If it does repeat one, that counts again. Graphs that are merged may still share statements.
    pub fn assume_distinct(mut self, assume: bool) -> Self {
        self.settings.assume_distinct = assume;
        self
    }

    /// Puts every statement in the default graph, whatever its own.
    pub fn merge_graphs(mut self, merge: bool) -> Self {
        self.settings.merge_graphs = merge;
        self
    }

    /// Bounds the bytes for what is kept in memory while the input is read: statements and their indexes,
    /// or the answers or groups so far. A query that spills at a smaller memory never meets it.
    pub fn max_kept_size(mut self, bytes: usize) -> Self {
        self.settings.max_kept_size = Some(bytes);
        self
    }

    /// Bounds the memory of the whole query, and gives it a folder for the rest and threads for its joins and
    /// sorting. Neither the memory nor the threads change the answers or their order. By default all stays in memory.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.settings.resources = resources;
        self
    }

    /// The form.
    pub fn form(&self) -> Form {
        self.parsed.form
    }

    /// The variables that a SELECT projects.
    pub fn variables(&self) -> &[Variable] {
        &self.parsed.variables
    }

    /// Says, for a person, how the query will run and what it will keep.
    pub fn explain(&self) -> String {
        let plan = match plan(&self.parsed, &self.settings) {
            Plan::Streamed(plan) => plan,
            Plan::Sorted(_) => {
                let how = "sorted: the query is joined by sorting at the end of the input, over";
                return join::explain(&self.parsed, how);
            }
            Plan::Kept(reason) => {
                let how = format!(
                    "kept: since {reason}, the query is evaluated in memory at the end of the input, over"
                );
                return join::explain(&self.parsed, &how);
            }
        };
        let filter = StatementFilter::of(&self.parsed);
        let how = match plan.holds {
            Holds::Nothing => "streaming: answers leave as the input arrives".into(),
            Holds::Counts => "streaming: counts are added up as the input arrives".into(),
            Holds::DistinctAnswers => "summary: it holds only its distinct answers".into(),
            Holds::FirstRows(rows) => format!("summary: it holds only the first {rows} in order"),
            Holds::AllRows => "summary: it holds its rows, to put them in order".into(),
            Holds::Groups => "summary: it holds only its groups".into(),
        };
        let seen = if plan.drops_repeats {
            ". It remembers a hash of each match, so that a repeated one counts once"
        } else {
            ""
        };
        format!("{how}{seen}. It looks at\n{filter}")
    }

    /// Makes the [`Sink`](crate::Sink) that runs the query. It hands each answer to `receiver`,
    /// which may end the query with `Break`.
    ///
    /// # Errors
    ///
    /// [`Code::UnsupportedQuery`](crate::Code::UnsupportedQuery) if it calls an unknown function.
    pub fn into_sink<F: FnMut(Answer) -> ControlFlow<()>>(
        self,
        receiver: F,
    ) -> Result<QuerySink<F>, Error> {
        QuerySink::new(self.parsed, self.settings, receiver)
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("form", &self.form())
            .finish_non_exhaustive()
    }
}
