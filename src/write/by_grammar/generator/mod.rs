//! Makes a draft of a document from a graph, by running a grammar backwards.
//!
//! A free statement calls for a match of a rule (`seeds.rs`). The match claims the statements that fit
//! its triples (`gather.rs`), and takes their terms apart into a queue of values for each named part
//! (`bind.rs`). Writing its pattern then uses up those queues (`walk.rs`). There is no search: a match
//! takes the first statements that fit, and what fails is taken back and not tried again. A draft may
//! be wrong, so `proof.rs` reads it back before any of it reaches the output.
//!
//! If you change the generator, keep two invariants. Every change to the text, the claims, the owned
//! blank nodes and the queues is logged, so that `rewind` can return to a `Mark`. And matches nest
//! strictly: `attempt` leaves the frames, the queues and the path as it found them, even if it fails.
//!
//! What breaks easily is the taking back, and the bound on time. A new field that writing changes must
//! be in `Mark`, or a failed attempt will leak into the next. A function that returns `false` leaves
//! its changes in place, so call it through `guarded` or `tried`. Inside a repetition the cursors only
//! move on, which keeps the time linear, and a loop that could run long must `spend` work.

mod bind;
mod columns;
mod evaluate;
mod gather;
mod matches;
mod seeds;
mod state;
mod walk;

use oxrdf::vocab::rdf;

use self::state::{Claim, Generator, NONE, Need, Source};
use super::draft::{Draft, Failure, Reason, Style};
use super::graph::{Index, Statement};
use super::pen::Pen;
use super::plan::Plan;

/// It does without the statements that are `banned`, and fails on a text of over `max_size` bytes.
pub(crate) fn generate(
    plan: &Plan,
    index: &Index<'_>,
    banned: &[Statement],
    style: Style,
    max_size: usize,
) -> Result<Draft, Failure> {
    let graph = index.graph;
    let size = plan.nodes.len() + plan.seeds.len();
    let mut generator = Generator {
        plan,
        graph,
        index,
        list_terms: [rdf::FIRST, rdf::REST, rdf::NIL]
            .map(|it| graph.dictionary.find(it.into()).unwrap_or(0)),
        pen: Pen::new(plan),
        draft: Draft {
            reasons: vec![Reason::NoRule; graph.len()],
            ..Draft::default()
        },
        claims: vec![Claim::Free; graph.len()],
        claim_trail: Vec::new(),
        claimed: 0,
        is_owned: vec![false; graph.terms() + 1],
        owned_trail: Vec::new(),
        waiting: Vec::new(),
        frame: Default::default(),
        open: vec![Default::default(); plan.rules.len()],
        path: Vec::new(),
        queues: Vec::new(),
        used_queues: 0,
        changes: Vec::new(),
        bindings: Vec::new(),
        bound: Vec::new(),
        source: Source {
            statement: NONE,
            need: Need::Required,
        },
        asked: None,
        header: Default::default(),
        columns: None,
        cursors: vec![0; plan.cursors],
        hints: Default::default(),
        failed: Default::default(),
        broken_cells: Default::default(),
        is_repeating: false,
        is_in_record: false,
        is_choosing: false,
        is_trial: false,
        style,
        reason: Reason::NoRule,
        cause: Reason::NoRule,
        depth: 0,
        work: 0,
        max_work: ((graph.len() + 1000).saturating_mul(4 + size / 4))
            .saturating_add(graph.dictionary.size()),
        max_size,
        failure: None,
    };
    for &statement in banned.iter().chain(&index.repeats) {
        generator.claims[statement as usize] = Claim::Banned;
        generator.draft.reasons[statement as usize] = Reason::ReadsOtherwise;
    }
    let is_written = generator.free(0);
    debug_assert!(
        generator.path.is_empty() && generator.used_queues == 0 && generator.depth == 0,
        "every match has been closed"
    );
    debug_assert_eq!(
        generator.claimed,
        generator
            .claims
            .iter()
            .filter(|&&it| it == Claim::Claimed)
            .count(),
        "the count follows the claims"
    );
    generator.blame_the_rest();
    match generator.failure {
        Some(failure) => Err(failure),
        None if !is_written => {
            let cause = generator.draft.reasons.iter().copied().max();
            Err(Failure::NoMatch(
                generator.reason,
                cause.unwrap_or_default(),
            ))
        }
        None => Ok(Draft {
            text: generator.pen.finish(),
            ..generator.draft
        }),
    }
}
