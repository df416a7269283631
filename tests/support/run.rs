//! Runs a parser and records all that can be seen of it.

use std::fmt::Debug;
use std::ops::ControlFlow;

use rdfpush::oxrdf::{Quad, QuadRef};
use rdfpush::{Error, Locator, Parser, ParserBuilder, Position, Sink};

use super::{Verdict, same_dataset};

/// Everything that a parse gave, in order.
#[derive(Debug, Default)]
pub struct Outcome {
    pub quads: Vec<Quad>,
    /// One for each of `quads`.
    pub positions: Vec<Position>,
    pub prefixes: Vec<(String, String)>,
    pub diagnostics: Vec<Error>,
    pub error: Option<Error>,
    /// It asks for a pause after each statement.
    pub is_pausing: bool,
}

impl Sink for Outcome {
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.quads.push(quad.into_owned());
        self.positions.push(locator.position());
        if self.is_pausing {
            locator.pause();
        }
        ControlFlow::Continue(())
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.prefixes.push((name.into(), iri.into()));
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        self.diagnostics.push(diagnostic);
    }
}

impl Outcome {
    /// The statements of a parse that must have succeeded.
    pub fn success(&self) -> Verdict<&[Quad]> {
        self.error
            .as_ref()
            .map_or(Ok(&self.quads), |error| Err(format!("refused: {error}")))
    }

    /// The error of a parse that must have failed.
    pub fn failure(&self) -> Verdict<&Error> {
        self.error.as_ref().ok_or_else(|| {
            let first: Vec<_> = self.quads.iter().take(5).map(Quad::to_string).collect();
            format!(
                "accepted, with {} statements: {}",
                self.quads.len(),
                first.join(" . ")
            )
        })
    }

    /// Checks that the parse succeeded, with a dataset isomorphic to `expected`.
    pub fn gives(&self, expected: &[Quad]) -> Verdict {
        same_dataset(self.success()?, expected)
    }

    /// Checks for exactly the same outcome: order, labels, positions and messages too.
    pub fn same_as(&self, other: &Self) -> Verdict {
        same_items("error", self.error.as_slice(), other.error.as_slice())?;
        same_items("statement", &self.quads, &other.quads)?;
        same_items("position", &self.positions, &other.positions)?;
        same_items("prefix", &self.prefixes, &other.prefixes)?;
        same_items("diagnostic", &self.diagnostics, &other.diagnostics)
    }
}

fn same_items<T: PartialEq + Debug>(what: &str, a: &[T], b: &[T]) -> Verdict {
    match (0..a.len().max(b.len())).find(|&i| a.get(i) != b.get(i)) {
        Some(i) => Err(format!(
            "{what} {i} differs:\n  {:?}\n  {:?}",
            a.get(i),
            b.get(i)
        )),
        None => Ok(()),
    }
}

/// Feeds `chunks` and finishes. The blank node scope is fixed, so that runs can be compared.
pub fn run<'a>(builder: &ParserBuilder, chunks: impl IntoIterator<Item = &'a [u8]>) -> Outcome {
    let mut parser = builder
        .clone()
        .blank_node_scope(0)
        .build_with_sink(Outcome::default());
    let fed = chunks.into_iter().try_for_each(|chunk| parser.feed(chunk));
    let error = fed.and_then(|()| parser.finish()).err();
    Outcome {
        error,
        ..parser.into_sink()
    }
}

/// Gives the document at a URL, if there is one.
pub type Load<'a> = &'a dyn Fn(&str) -> Option<Vec<u8>>;

/// Like [`run`], with each of `budgets` in turn for a call. Under an odd one, the sink asks for a
/// pause after each statement too.
pub fn run_pausing<'a>(
    builder: &ParserBuilder,
    chunks: impl IntoIterator<Item = &'a [u8]>,
    budgets: &[usize],
    load: Option<Load<'_>>,
) -> Outcome {
    let mut parser = builder
        .clone()
        .blank_node_scope(0)
        .build_with_sink(Outcome::default());
    let mut budgets = budgets.iter().copied().cycle();
    let mut next_budget = |parser: &mut Parser<Outcome>| {
        let budget = budgets.next().unwrap();
        parser.sink_mut().is_pausing = budget % 2 == 1;
        budget
    };
    let parse = || -> Result<(), Error> {
        for mut chunk in chunks {
            let mut has_more = true;
            while has_more {
                let budget = next_budget(&mut parser);
                let progress = parser.feed_some(chunk, budget)?;
                chunk = &chunk[progress.taken()..];
                has_more = progress.has_more();
                if let Some(load) = load {
                    has_more |= answer(&mut parser, load)?;
                }
            }
        }
        loop {
            let budget = next_budget(&mut parser);
            if !parser.finish_some(budget)?.has_more() {
                return Ok(());
            }
        }
    };
    let error = parse().err();
    Outcome {
        error,
        ..parser.into_sink()
    }
}

/// Answers the parser's requests for contexts, and tells whether it had any.
#[cfg_attr(not(feature = "jsonld"), expect(unused_variables, unused_mut))]
fn answer(parser: &mut Parser<Outcome>, load: Load<'_>) -> Result<bool, Error> {
    let mut has_asked = false;
    #[cfg(feature = "jsonld")]
    while let Some(url) = parser.needed_context() {
        has_asked = true;
        match load(url) {
            Some(document) => parser.supply_context(&document)?,
            None => parser.refuse_context("there is no such document")?,
        }
    }
    Ok(has_asked)
}

/// The outcome for `bytes`, which must be the same fed whole, byte by byte, and with pauses.
pub fn run_whole_and_bytewise(builder: &ParserBuilder, bytes: &[u8]) -> Verdict<Outcome> {
    let whole = run(builder, [bytes]);
    let bytewise = run(builder, bytes.chunks(1));
    whole
        .same_as(&bytewise)
        .map_err(|why| format!("fed whole, then byte by byte: {why}"))?;
    whole
        .same_as(&run_pausing(builder, [bytes], &[usize::MAX], None))
        .map_err(|why| format!("fed whole, then with a pause after each statement: {why}"))?;
    Ok(whole)
}

/// Like [`run`], and answers each pause with the document that `load` gives for its URL.
#[cfg(feature = "jsonld")]
#[allow(dead_code, reason = "not every test program reads remote contexts")]
pub fn run_loading<'a>(
    builder: &ParserBuilder,
    chunks: impl IntoIterator<Item = &'a [u8]>,
    load: impl Fn(&str) -> Option<Vec<u8>>,
) -> Outcome {
    let mut parser = builder
        .clone()
        .blank_node_scope(0)
        .build_with_sink(Outcome::default());
    let fed = chunks.into_iter().try_for_each(|chunk| {
        parser.feed(chunk)?;
        answer(&mut parser, &load)?;
        Ok(())
    });
    let error = fed.and_then(|()| parser.finish()).err();
    Outcome {
        error,
        ..parser.into_sink()
    }
}
