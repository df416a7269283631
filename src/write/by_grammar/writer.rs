//! Writing with an annotated grammar. The graph is kept, a draft is made of it, and only one that
//! has been read back as that graph reaches the output.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::sync::Arc;

use oxrdf::{QuadRef, TermRef};

use super::{Draft, Failure, Graph, Index, Plan, Reason, Statement, Style, generate, proof};
use crate::common::error::{Excerpt, Result};
use crate::write::buffered::BufferedWriter;
use crate::write::document::Document;
use crate::{Code, Error, Grammar, Severity, WriterBuilder};

/// Each draft does without the statements that the one before got wrong. A small graph gets more
/// drafts, until they have taken so many bytes together.
const FINE_DRAFTS: RangeInclusive<usize> = 3..=200;
const FINE_BYTES: usize = 50 << 20;
/// In so many more, a record that is read wrongly is left out whole.
const COARSE_DRAFTS: usize = 5;

impl WriterBuilder {
    /// Writes text or XML that `grammar` reads back as the same graph, in place of any [`Format`](crate::Format).
    /// The statements are kept until the end, within [`max_kept_size`](Self::max_kept_size).
    ///
    /// ```
    /// use rdfpush::{Format, Grammar, Parser, Writer};
    ///
    /// let grammar = Grammar::parse(r#"
    ///     prefix ex: <http://example.org/> ;
    ///     file ::= line* ;
    ///     line ::= thing=[a-z]+ " is " colour=[a-z]+ "\n"
    ///              @add (iri(ex:, text(thing)), ex:colour, text(colour)) ;
    /// "#)?;
    /// let writer = Writer::builder(None).grammar(&grammar)?.build();
    /// let mut parser = Parser::builder(Format::Turtle).build_with_sink(writer);
    /// parser.feed(br#"<http://example.org/kettle> <http://example.org/colour> "blue" ."#)?;
    /// parser.finish()?;
    /// parser.sink_mut().finish()?;
    /// assert_eq!(parser.sink_mut().take_bytes(), b"kettle is blue\n");
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Code::InvalidGrammar`] for a rule that cannot be run backwards, and [`Code::LimitExceeded`]
    /// for a grammar that is too large for that. The position is in the grammar's text.
    pub fn grammar(self, grammar: &Grammar) -> Result<Self, Error> {
        let (grammar, plan) = (grammar.clone(), Arc::new(grammar.plan()?));
        Ok(self.keeping(move |max_kept_size| {
            Box::new(Unparser {
                grammar: grammar.clone(),
                graph: Graph::new(&plan),
                plan: plan.clone(),
                max_kept_size,
                left_out: Vec::new(),
            })
        }))
    }
}

struct Unparser {
    grammar: Grammar,
    plan: Arc<Plan>,
    graph: Graph,
    max_kept_size: usize,
    left_out: Vec<(Reason, Statement)>,
}

fn inexpressible(what: &str) -> Error {
    let message = format!("the grammar cannot express {what}");
    Error::placeless(Code::Inexpressible, message)
}

fn quoted(terms: [TermRef<'_>; 3]) -> String {
    terms
        .map(|term| Excerpt(&term.to_string()).to_string())
        .join(" ")
}

impl Unparser {
    fn too_large(&self, what: &str) -> Error {
        let message = format!(
            "{what} is over the limit max-kept-size ({})",
            self.max_kept_size
        );
        Error::placeless(Code::LimitExceeded, message).with_hint("raise `max-kept-size`")
    }

    fn proved_draft(&self, index: &Index<'_>) -> Result<Draft> {
        let mut banned = Vec::new();
        let attempt = |banned: &[Statement], style, is_coarse| {
            let draft = generate(&self.plan, index, banned, style, self.max_kept_size)?;
            Ok((
                proof::culprits(&self.grammar, index, &draft, is_coarse),
                draft,
            ))
        };
        let (mut bytes, mut coarse) = (0, 0);
        for count in 1.. {
            let is_fine =
                count <= *FINE_DRAFTS.start() || count <= *FINE_DRAFTS.end() && bytes < FINE_BYTES;
            coarse += usize::from(!is_fine);
            let outcome = attempt(&banned, Style::Plain, !is_fine);
            let (culprits, written) = match outcome.map_err(|failure| self.explain(failure))? {
                (None, draft) => return Ok(draft),
                (Some(culprits), draft) => {
                    bytes += self.graph.size() + draft.text.len();
                    (culprits, draft.expected.len())
                }
            };
            if count == 1
                && let Ok((None, draft)) = attempt(&[], Style::Cautious, false)
                && draft.expected.len() >= written
            {
                return Ok(draft);
            } else if culprits.is_empty() || coarse == COARSE_DRAFTS {
                break;
            }
            banned.extend(culprits);
        }
        Err(self.explain(Failure::NoMatch(Reason::ReadsOtherwise, Reason::NoRule)))
    }

    fn explain(&self, failure: Failure) -> Error {
        match failure {
            Failure::NoMatch(reason, cause) => {
                let mut text = format!("this graph: {}", reason.describe(&self.plan));
                if cause > reason {
                    text += &format!(
                        "; for one of its statements, {}",
                        cause.describe(&self.plan)
                    );
                }
                inexpressible(&text)
            }
            Failure::TooLarge => self.too_large("the text of the document"),
            Failure::TooSlow => {
                let message = "the grammar has too many ways to try for these statements";
                Error::placeless(Code::LimitExceeded, message)
            }
        }
    }
}

impl BufferedWriter for Unparser {
    fn keep(&mut self, quad: QuadRef<'_>) -> Result {
        if !quad.graph_name.is_default_graph() {
            let what = format!("the named graph {}", Excerpt(&quad.graph_name.to_string()));
            return Err(inexpressible(&what).with_hint("drop its name with `merge-graphs`"));
        } else if self.graph.size() > self.max_kept_size {
            return Err(self.too_large("the graph that a grammar has to keep"));
        }
        let is_plain = matches!(
            quad.object,
            TermRef::NamedNode(_) | TermRef::BlankNode(_) | TermRef::Literal(_)
        );
        if is_plain && self.graph.insert(quad.into()) {
            return Ok(());
        }
        let statement = quoted([quad.subject.into(), quad.predicate.into(), quad.object]);
        Err(inexpressible(&format!(
            "{statement}: {}",
            Reason::NoRule.describe(&self.plan)
        )))
    }

    fn write(&mut self, _: &Document, output: &mut dyn Write) -> io::Result<Result> {
        let index = Index::new(&self.graph);
        let draft = match self.proved_draft(&index) {
            Ok(draft) => draft,
            Err(error) => return Ok(Err(error)),
        };
        let mut is_written = vec![false; self.graph.len()];
        for &it in draft.expected.iter().chain(&index.repeats) {
            is_written[it as usize] = true;
        }
        self.left_out = draft
            .reasons
            .into_iter()
            .zip(0..)
            .filter(|it| !is_written[it.1 as usize])
            .collect();
        // What is wrong in itself comes before what only went with it.
        self.left_out.sort_by_key(|it| {
            matches!(
                it.0,
                Reason::Missing(..) | Reason::Unstated(..) | Reason::NoRule | Reason::Unreached
            )
        });
        output.write_all(draft.text.as_bytes()).map(Ok)
    }

    fn left_out(&self, index: usize) -> Option<Error> {
        let &(reason, statement) = self.left_out.get(index)?;
        let statement = quoted(self.graph.get(statement).map(|id| self.graph.term(id)));
        let error = inexpressible(&format!("{statement}: {}", reason.describe(&self.plan)));
        Some(error.with_severity(Severity::Skipped))
    }
}
