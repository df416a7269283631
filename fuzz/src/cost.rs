//! Output and counted work stay in proportion to the limits.

use rdfpush::oxrdf::{GraphNameRef, Quad, TermRef, TripleRef};
use rdfpush::{Limit, ParserBuilder};

use crate::support::{Outcome, Verdict};

// The limits are small enough for a fuzzer's input to reach them.
const OUTPUT_ALLOWANCE: usize = 4096;
const OUTPUT_RATIO: usize = 4;
const EXPANSION_ALLOWANCE: usize = 4096;
const EXPANSION_RATIO: usize = 4;
const TOKEN_SIZE: usize = 2048;

/// The work that a byte of text or a statement may be counted as.
const MOST_WORK: usize = 64;
const BUDGET: usize = 256;

pub fn with_small_limits(builder: &ParserBuilder) -> ParserBuilder {
    builder
        .clone()
        .limit(Limit::OutputAllowance, OUTPUT_ALLOWANCE)
        .limit(Limit::OutputRatio, OUTPUT_RATIO)
        .limit(Limit::ExpansionAllowance, EXPANSION_ALLOWANCE)
        .limit(Limit::ExpansionRatio, EXPANSION_RATIO)
        .limit(Limit::TokenSize, TOKEN_SIZE)
}

/// Reads `document` under small limits, and checks the bytes that it gives and the calls that it takes.
pub fn is_in_proportion(builder: &ParserBuilder, document: &[u8]) -> Verdict {
    let mut parser = with_small_limits(builder).build_with_sink(Outcome::default());
    // The limits count decoded text, in which one byte of input may have become three.
    let text = 3 * document.len();
    let expansion = EXPANSION_ALLOWANCE + EXPANSION_RATIO * text;
    let mut output = Tally::default();
    let mut rest = document;
    let mut is_fed = false;
    let mut calls = 0;
    // The checks follow each call, so that a parse that never ends fails them too.
    loop {
        let progress = if is_fed {
            parser.finish_some(BUDGET)
        } else {
            parser.feed_some(rest, BUDGET)
        };
        calls += 1;
        output.take_from(parser.sink_mut());

        let allowed = OUTPUT_ALLOWANCE + OUTPUT_RATIO * text + output.slack();
        if output.bytes > allowed {
            return Err(format!(
                "{} bytes are output, and the limits allow {allowed}",
                output.bytes
            ));
        }
        let work = MOST_WORK * (text + output.statements) + 2 * (expansion + allowed);
        if calls * BUDGET > work {
            return Err(format!(
                "{calls} calls of {BUDGET} are more than the {work} units allowed"
            ));
        }

        match progress {
            Ok(progress) if progress.has_more() => rest = &rest[progress.taken()..],
            Ok(_) if !is_fed => is_fed = true,
            _ => return Ok(()),
        }
    }
}

/// What has been given so far, counted apart from the parser's own count.
#[derive(Default)]
struct Tally {
    statements: usize,
    bytes: usize,
    largest: usize,
}

impl Tally {
    fn take_from(&mut self, outcome: &mut Outcome) {
        for quad in outcome.quads.drain(..) {
            self.statements += 1;
            self.add(size_of_quad(&quad));
        }
        for diagnostic in outcome.diagnostics.drain(..) {
            self.add(diagnostic.message().len() + diagnostic.hint().map_or(0, str::len));
        }
    }

    fn add(&mut self, size: usize) {
        self.bytes += size;
        self.largest = self.largest.max(size);
    }

    /// The limit lets four times the largest item pass. That item may be a term that was built from
    /// two tokens and never given.
    fn slack(&self) -> usize {
        4 * self.largest.max(2 * TOKEN_SIZE)
    }
}

fn size_of_quad(quad: &Quad) -> usize {
    let graph = match quad.graph_name.as_ref() {
        GraphNameRef::NamedNode(node) => node.as_str(),
        GraphNameRef::BlankNode(node) => node.as_str(),
        GraphNameRef::DefaultGraph => "",
    };
    size_of_triple(quad.as_ref().into()) + graph.len()
}

fn size_of_triple(triple: TripleRef<'_>) -> usize {
    size_of_term(triple.subject.into())
        + triple.predicate.as_str().len()
        + size_of_term(triple.object)
}

fn size_of_term(term: TermRef<'_>) -> usize {
    match term {
        TermRef::NamedNode(node) => node.as_str().len(),
        TermRef::BlankNode(node) => node.as_str().len(),
        TermRef::Literal(literal) => {
            let suffix = literal.language().unwrap_or(literal.datatype().as_str());
            literal.value().len() + suffix.len()
        }
        TermRef::Triple(triple) => size_of_triple(triple.as_ref()),
    }
}
