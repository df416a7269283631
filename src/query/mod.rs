//! SPARQL over a stream of statements, with the `query` feature.
//!
//! spargebra parses a query and spareval evaluates it. This module decides what has to be kept
//! for that: nothing for a query of one pattern, and otherwise what a pattern could match.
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

mod dictionary;
mod escapes;
mod messages;
mod needs;
mod order;
mod plan;
mod sink;
mod size;
mod store;
mod syntax;
mod template;
mod tokens;
#[allow(dead_code, unused_imports)]
mod value;
mod walk;

use std::fmt;
use std::ops::ControlFlow;

pub use crate::terms::PREFIXES;
use oxrdf::{NamedNode, Term, Triple, Variable};
pub use sink::QuerySink;
use spareval::QueryEvaluator;

use self::needs::Needs;
use self::plan::Plan;
use self::syntax::Parsed;
use crate::Error;

/// A SPARQL SELECT, ASK or CONSTRUCT query, with its options.
#[derive(Clone)]
#[must_use]
pub struct Query {
    parsed: Parsed,
    evaluator: QueryEvaluator,
    set_semantics: bool,
    merge_graphs: bool,
    max_kept_size: usize,
}

/// The form of a query, which tells the kind of its [`Answer`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Any number of [`Answer::Solution`]s.
    Select,
    /// One [`Answer::Boolean`].
    Ask,
    /// Any number of [`Answer::Triple`]s.
    Construct,
}

/// A piece of a query's result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Answer {
    /// A value for each of [`Query::variables`], or `None` where it is unbound.
    Solution(Vec<Option<Term>>),
    /// Whether the pattern has a solution.
    Boolean(bool),
    /// A triple of the template.
    Triple(Triple),
}

impl Query {
    /// The default for [`max_kept_size`](Self::max_kept_size): 1 GiB.
    pub const DEFAULT_MAX_KEPT_SIZE: usize = 1 << 30;

    /// Parses a query, in which the [`PREFIXES`] need no declaration.
    ///
    /// # Errors
    ///
    /// [`Code::InvalidQuery`](crate::Code::InvalidQuery), with a position in `text`, or
    /// [`Code::UnsupportedQuery`](crate::Code::UnsupportedQuery) for an update, DESCRIBE, SERVICE,
    /// or a query too intricate to evaluate safely.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self {
            parsed: syntax::parse(text)?,
            evaluator: QueryEvaluator::new(),
            set_semantics: false,
            merge_graphs: false,
            max_kept_size: Self::DEFAULT_MAX_KEPT_SIZE,
        })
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
        self.evaluator = self.evaluator.with_custom_function(name, function);
        self
    }

    /// Counts a repeated statement once in a query of one pattern too, as in every other. Its
    /// matches are then kept, and answered at the end.
    pub fn set_semantics(mut self, exact: bool) -> Self {
        self.set_semantics = exact;
        self
    }

    /// Puts every statement in the default graph, whatever its own.
    pub fn merge_graphs(mut self, merge: bool) -> Self {
        self.merge_graphs = merge;
        self
    }

    /// Bounds the bytes for the statements that are kept, and their indexes.
    pub fn max_kept_size(mut self, bytes: usize) -> Self {
        self.max_kept_size = bytes;
        self
    }

    /// The form.
    pub fn form(&self) -> Form {
        self.parsed.form
    }

    /// The variables that a SELECT projects.
    pub fn variables(&self) -> &[Variable] {
        if self.form() == Form::Select {
            &self.parsed.variables
        } else {
            &[]
        }
    }

    /// Says, for a person, how the query will run and what it will keep.
    pub fn explain(&self) -> String {
        let needs = Needs::of(&self.parsed);
        match self.plan() {
            Plan::Kept => {
                format!("kept: the query is evaluated at the end of the input, over\n{needs}")
            }
            plan => {
                let how = match plan {
                    Plan::Counting { .. } => "counts are added up as the input arrives",
                    _ => "answers leave as the input arrives",
                };
                format!(
                    "streaming: {how}, in constant memory, and a repeated statement counts again. It looks at\n{needs}"
                )
            }
        }
    }

    fn plan(&self) -> Plan {
        if self.set_semantics {
            Plan::Kept
        } else {
            Plan::of(&self.parsed)
        }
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
        QuerySink::new(self, receiver)
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("form", &self.form())
            .finish_non_exhaustive()
    }
}
