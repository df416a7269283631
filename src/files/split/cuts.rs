//! Finds the cuts of a document by parsing it.
//!
//! A checkpoint cannot be sent to another machine, so each cut comes with a preamble: the few
//! ranges of the document that lead to its state. Every so often we look for a seam whose state is
//! known. The bytes between two seams in one state change nothing, and stay out of the preamble.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::Range;

use oxrdf::QuadRef;

use super::is_text;
use crate::files::jobs::pieces;
use crate::{Checkpoint, Parser, ParserBuilder};

/// A known state is looked for once in so many bytes.
const STEP: u64 = 64 << 10;

/// A document with no seam so early is in a syntax that has none.
const MAX_HEAD: u64 = 1 << 20;

/// Each task parses its preamble, so a document whose state keeps changing is not cut further.
const MAX_PREAMBLE: u64 = 16 << 20;

/// In TriG each graph is a state, and the top level has to be among the few that are remembered.
const NEW_STATES_IN_A_STEP: usize = 4;
const MAX_STATES: usize = 16;

/// A place between two top-level statements.
#[derive(Clone, Default)]
pub struct Cut {
    /// In bytes.
    pub offset: u64,
    /// A parser that is resumed at each of these in turn, and fed it, comes to the state here.
    pub preamble: Vec<Range<u64>>,
}

impl Cut {
    fn leading_to(&self, offset: u64) -> Vec<Range<u64>> {
        let mut preamble = self.preamble.clone();
        match preamble.last_mut() {
            Some(last) if last.end == self.offset => last.end = offset,
            _ => preamble.push(self.offset..offset),
        }
        preamble
    }
}

/// The cuts, which are about `size` bytes apart. They end at a fault, which the last part meets.
///
/// # Errors
///
/// If the input cannot be read.
pub fn prove_cuts(parser: ParserBuilder, mut input: impl Read, size: u64) -> io::Result<Vec<Cut>> {
    let mut search = Search {
        parser: parser.build_with_sink(ignore as Ignore),
        fed: 0,
        latest: Cut::default(),
        states: VecDeque::new(),
        size,
        cuts: Vec::new(),
    };
    let (mut step, length) = (Vec::new(), (size / 4).clamp(1024, STEP));
    loop {
        step.clear();
        input.by_ref().take(length).read_to_end(&mut step)?;
        let is_over = step.is_empty() || (search.fed == 0 && !is_text(&step));
        if is_over || search.step(&step).is_err() || search.is_hopeless() {
            return Ok(search.cuts);
        }
    }
}

type Ignore = fn(QuadRef<'_>);

fn ignore(_: QuadRef<'_>) {}

struct Search {
    parser: Parser<Ignore>,
    fed: u64,
    /// The latest seam that was in a known state, or the start.
    latest: Cut,
    /// Each with its preamble. The one that was met last comes first.
    states: VecDeque<(Checkpoint, Vec<Range<u64>>)>,
    size: u64,
    cuts: Vec<Cut>,
}

impl Search {
    fn step(&mut self, bytes: &[u8]) -> Result<(), crate::Error> {
        let (start, mut new) = (self.fed, Vec::new());
        for piece in pieces(bytes) {
            self.feed(piece)?;
            let is_here = |state: &(Checkpoint, _)| self.parser.is_at(&state.0);
            if let Some(index) = self.states.iter().position(is_here) {
                self.arrive(index);
                return self.feed(&bytes[(self.fed - start) as usize..]);
            }
            if new.len() < NEW_STATES_IN_A_STEP
                && !new.iter().any(is_here)
                && let Some(checkpoint) = self.parser.checkpoint()
            {
                new.push((checkpoint, self.latest.leading_to(self.fed)));
            }
        }
        self.states.truncate(MAX_STATES - new.len());
        self.states.extend(new);
        Ok(())
    }

    fn feed(&mut self, bytes: &[u8]) -> Result<(), crate::Error> {
        self.fed += bytes.len() as u64;
        self.parser.feed(bytes)
    }

    fn arrive(&mut self, index: usize) {
        self.states.make_contiguous()[..=index].rotate_right(1);
        let (checkpoint, preamble) = &self.states[0];
        self.latest = Cut {
            offset: self.fed,
            preamble: preamble.clone(),
        };
        if self.fed / self.size > self.cuts.last().map_or(0, |cut| cut.offset / self.size) {
            self.cuts.push(self.latest.clone());
            // Limits then count within a part, as they do in its task.
            self.parser = checkpoint.resume(self.fed, ignore as Ignore);
        }
    }

    fn is_hopeless(&self) -> bool {
        let preamble = self.latest.leading_to(self.fed);
        let length: u64 = preamble.iter().map(|range| range.end - range.start).sum();
        // That also ends a wait for a remote context, in which the parser holds what it is fed.
        length > MAX_PREAMBLE || (self.states.is_empty() && self.fed > MAX_HEAD)
    }
}
