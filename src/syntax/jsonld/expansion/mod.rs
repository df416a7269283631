//! The spec's Expansion and its Deserialize JSON-LD to RDF, in one pass and with no tree between.
//!
//! A cursor moves forward over the tape, one step at a time, and a stack of frames says what each
//! value means. Only the start of an object looks ahead, for its contexts, its `@id` and its kind.
//! Until those are certain, the cursor waits there while the tape grows.
//!
//! If you change this folder, keep one rule: a step does everything that can [halt](Halt) it before
//! it changes anything or gives any output. A step that has to wait, for more tokens or for a remote
//! context, simply returns, and is later taken again from its start. So a statement, a warning or a
//! new blank node that comes before a `?` is made twice when a chunk ends there. The cursor also never
//! goes back, because the tokens behind it are dropped after each chunk. The tests feed every
//! document byte by byte to find such faults.

mod entries;
mod frames;
mod head;
mod literals;
mod maps;
mod numbers;
mod parts;
mod properties;
mod shortcuts;
mod statements;
mod steps;
mod values;

use std::sync::Arc;

use self::frames::Frame;
use self::properties::Properties;
use super::Settings;
use super::context::Contexts;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Arena, Base, BlankNodes};
use crate::engine::json::{Kind, Tape};
use crate::{Error, Limit};

/// At each of this many first keys, the document's own object is tried again.
const EARLY_KEYS: usize = 8;

/// What a step takes from the budget, whether or not it gives a statement.
const STEP_WORK: usize = 16;

pub(super) struct Expander {
    /// The next token.
    pub cursor: u64,
    pub wait: Wait,
    frames: Vec<Frame>,
    arena: Arena,
    blank_nodes: BlankNodes,
    pub contexts: Contexts,
    properties: Properties,
    pub settings: Arc<Settings>,
    /// The document's context has the [`STREAMING_TERM`](crate::common::terms::STREAMING_TERM).
    promises_order: bool,
    /// The document counts as a member of an array, so a bare `@graph` in it is not the default graph.
    pub is_member: bool,
    /// Where a step that states a whole array has paused.
    next_item: Option<u64>,
}

pub(super) enum Wait {
    Token,
    /// For the end of the value at this token.
    End(u64),
    /// For the end of the object at the cursor, or for a reason to look at it again: a key of the
    /// document's own object, or growth past `size`.
    Object {
        size: usize,
    },
    Context(Arc<str>),
}

/// Why a step was not taken.
enum Halt {
    Wait(Wait),
    /// The entry or value at the cursor is wrong, and can be skipped.
    Fault(Error),
    Fatal(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

type Step<T = ()> = std::result::Result<T, Halt>;

/// The expander at work on a tape.
struct Cursor<'a, 'o> {
    state: &'a mut Expander,
    tape: &'a Tape,
    out: &'a mut Output<'o>,
}

impl Expander {
    pub fn new(base: Option<Base>, blank_nodes: BlankNodes, settings: Arc<Settings>) -> Self {
        Self {
            cursor: 0,
            wait: Wait::Token,
            frames: Vec::new(),
            arena: Arena::default(),
            blank_nodes,
            contexts: Contexts::new(base, settings.clone()),
            properties: Properties::default(),
            promises_order: false,
            is_member: false,
            next_item: None,
            settings,
        }
    }

    /// One for other lines, with the contexts that this one has cached.
    pub fn fork(&self) -> Self {
        Self {
            contexts: self.contexts.clone(),
            ..Self::new(None, self.blank_nodes.clone(), self.settings.clone())
        }
    }

    /// Starts on the document of a line.
    pub fn restart(&mut self, blank_nodes: BlankNodes) {
        self.blank_nodes = blank_nodes;
        self.rewind();
    }

    /// Starts on another document, with the same blank nodes.
    pub fn rewind(&mut self) {
        self.cursor = 0;
        self.next_item = None;
        self.frames.clear();
        self.arena.text.clear();
        self.contexts.forget_warnings();
    }

    pub fn base(&self) -> Option<&Base> {
        self.frames.last()?.slot.context.base()
    }

    /// A line is held whole, so its keys may come in any order.
    pub fn is_streaming(&self) -> bool {
        (self.settings.streaming || self.promises_order) && !self.contexts.is_for_lines()
    }

    /// Whether the token of this `kind` may end the wait. `size` is what was held before it.
    #[inline]
    pub fn may_go_on(&self, tape: &Tape, kind: Kind, held: usize) -> bool {
        match self.wait {
            Wait::Token => true,
            Wait::End(value) => tape.after(value).is_some(),
            Wait::Object { size } => {
                kind == Kind::End && tape.after(self.cursor).is_some()
                    || held > size
                    || kind == Kind::Key
                        && tape.depth() == 1
                        && tape.keys(self.cursor).nth(EARLY_KEYS).is_none()
            }
            Wait::Context(_) => false,
        }
    }

    pub fn supply(
        &mut self,
        document: std::result::Result<(&str, &[u8]), &str>,
        out: &mut Output<'_>,
    ) -> Result {
        if let Wait::Context(url) = std::mem::replace(&mut self.wait, Wait::Token) {
            let size = self.contexts.size() + document.map_or(0, |(_, bytes)| bytes.len());
            out.check_limit(
                Limit::HeldSize,
                size,
                out.marked(),
                "the size of the remote contexts",
            )?;
            self.contexts.supply(url, document);
        }
        Ok(())
    }

    /// Goes as far as the tape allows.
    pub fn run(&mut self, tape: &Tape, out: &mut Output<'_>) -> Result {
        self.wait = Wait::Token;
        let mut cursor = Cursor {
            state: self,
            tape,
            out,
        };
        let mut context = None;
        while cursor.state.cursor < tape.end() && !cursor.out.pauses() {
            cursor.out.spend(STEP_WORK);
            let (token, frames) = (cursor.state.cursor, cursor.state.frames.len());
            match cursor.step(&mut context) {
                Ok(()) => debug_assert!((token..=tape.end()).contains(&cursor.state.cursor)),
                Err(Halt::Wait(wait)) => {
                    debug_assert_eq!(
                        (self.cursor, self.frames.len()),
                        (token, frames),
                        "a step that waits must change nothing"
                    );
                    self.wait = wait;
                    break;
                }
                Err(Halt::Fault(error)) => {
                    cursor.out.skip(error)?;
                    cursor.skip_faulty()?;
                }
                Err(Halt::Fatal(error)) => return Err(error),
            }
        }
        Ok(())
    }
}
