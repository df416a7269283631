//! Where one terminal does not tell which way to take, an automaton reads on until something does.

use super::terminals::{DROPPED, Terminal};

/// How many bytes a decision may look at. They are read again, so this keeps the time linear.
pub(crate) const HORIZON: usize = 4096;

/// The end of a start tag's attributes, or of the characters in a token, an attribute or an element.
pub(crate) const CUT: Terminal = DROPPED;

#[derive(Default)]
pub(crate) struct Lookahead {
    pub decisions: Vec<Decision>,
    pub states: Vec<State>,
}

pub(crate) struct Decision {
    /// The productions that mark its ways, the preferred one first.
    pub markers: Vec<u16>,
    /// One of them after which the terminal surely has a place.
    pub usual: u16,
    /// The one that ends a repetition or leaves out an optional part.
    pub stop: Option<u16>,
    /// Where that terminal leads.
    pub start: Next,
}

/// A way is known by its place in [`Decision::markers`].
pub(crate) struct State {
    pub next: Vec<Next>,
    /// The best way that still fits, and does not lead to an `@error` if another fits too.
    pub first: u16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Next {
    State(u16),
    Way(u16),
    Dead,
}

/// What comes after the terminal that needs the decision.
#[derive(Clone, Copy)]
pub(crate) enum Ahead {
    Terminal(Terminal),
    /// What is left is layout, so this terminal could come here in its place.
    Possibly(Terminal),
    /// The input has yet to arrive.
    Unknown,
}

#[derive(Clone, Copy)]
pub(crate) struct Chosen {
    pub marker: u16,
    /// Other ways still fitted at the horizon.
    pub is_guess: bool,
}

impl Chosen {
    pub fn sure(marker: u16) -> Self {
        let is_guess = false;
        Self { marker, is_guess }
    }
}

impl Lookahead {
    /// `None` if more input is needed.
    pub fn decide(
        &self,
        decision: &Decision,
        ahead: impl Iterator<Item = Ahead>,
    ) -> Option<Chosen> {
        let mut state = match decision.start {
            Next::State(state) => &self.states[usize::from(state)],
            Next::Way(way) => return Some(Chosen::sure(decision.markers[usize::from(way)])),
            Next::Dead => return Some(Chosen::sure(decision.usual)),
        };
        let mut best = None;
        let step = |state: &State, terminal| *state.next.get(terminal).unwrap_or(&Next::Dead);
        let mut last = None;
        for item in ahead {
            match item {
                Ahead::Unknown => return None,
                Ahead::Possibly(terminal) => {
                    if let Next::Way(way) = step(state, terminal) {
                        best = Some(way.min(best.unwrap_or(way)));
                    }
                }
                Ahead::Terminal(terminal) => match step(state, terminal) {
                    Next::State(next) => state = &self.states[usize::from(next)],
                    end => {
                        last = Some(end);
                        break;
                    }
                },
            }
        }
        // If no way fits, the table finds the fault in the one that went furthest.
        let way = match last {
            Some(Next::Way(way)) => way.min(best.unwrap_or(way)),
            _ => best.unwrap_or(state.first),
        };
        Some(Chosen {
            marker: decision.markers[usize::from(way)],
            is_guess: last.is_none(),
        })
    }
}
