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
mod head;
mod literals;
mod maps;
mod numbers;
mod parts;
mod statements;
mod values;

use std::sync::Arc;

use self::parts::{Extra, Graph, Link, Predicate};
use super::Settings;
use super::context::{Context, Contexts, Failure, Term};
use super::keyword::Keywords;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::terms::{Arena, Base, BlankNodes, Node};
use crate::engine::json::{Kind, Tape};
use crate::{Code, Error, Limit};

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

/// The place of a value: what it is read with, and where it goes.
#[derive(Clone)]
struct Slot {
    context: Arc<Context>,
    /// The definition of the active property.
    term: Option<Arc<Term>>,
    link: Link,
    graph: Graph,
    wrap: Wrap,
    /// What the key of an index, id or type map adds. `Some` even if that is nothing.
    extra: Option<Extra>,
}

/// What a container puts around a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wrap {
    Nothing,
    List,
    /// In a list: a nested array is a list too.
    ArrayInList,
    Graph,
    GraphUnlessGraph,
}

struct Frame {
    kind: FrameKind,
    slot: Slot,
    /// The arena's length between this frame's values.
    floor: usize,
}

enum FrameKind {
    Array,
    /// The one value of the entry whose key was just read.
    Entry,
    /// The number of the last cell, and the link to the first. It is `None` if the list is dropped.
    List {
        last: Option<u64>,
        head: Option<(Node, Predicate)>,
    },
    /// With the context in which its types are expanded.
    Node(NodeState, Arc<Context>),
    /// An object under `@nest`, or an array of them, for the node in this frame.
    Nest(usize),
    NestArray(usize),
    Reverse {
        subject: Option<Node>,
    },
    /// A list or set object, with the token of the key that counts.
    Wrapper(u64),
    Map,
    LanguageMap,
    /// A value that is dropped, with this many containers open in it.
    Skip(usize),
}

#[derive(Clone, Copy)]
struct NodeState {
    /// `None` if it is not well-formed.
    subject: Option<Node>,
    /// The object is the document's wrapper, and its `@graph` the default graph.
    is_wrapper: bool,
    seen: Keywords,
    /// The tokens from here on were not there when the object was started.
    unseen: u64,
}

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
    #[inline(always)]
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
        while cursor.state.cursor < tape.end() && !cursor.out.pauses() {
            cursor.out.spend(STEP_WORK);
            let (token, frames) = (cursor.state.cursor, cursor.state.frames.len());
            match cursor.step() {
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

impl<'a> Cursor<'a, '_> {
    fn step(&mut self) -> Step {
        let at = self.state.cursor;
        let kind = self.tape.kind(at);
        let Some(frame) = self.state.frames.last_mut() else {
            return self.document();
        };
        self.state.arena.text.truncate(frame.floor);
        match (&mut frame.kind, kind) {
            (FrameKind::Skip(depth), _) => {
                match kind {
                    Kind::Object | Kind::Array => *depth += 1,
                    Kind::End => *depth -= 1,
                    _ => {}
                }
                self.state.cursor += 1;
                if *depth == 0 {
                    self.state.frames.pop();
                    self.end_value()?;
                }
                Ok(())
            }
            (_, Kind::End) => {
                self.state.cursor += 1;
                self.end_list()?;
                self.state.frames.pop();
                Ok(self.end_value()?)
            }
            (&mut FrameKind::Node(..), _) => self.entry(self.state.frames.len() - 1),
            (&mut FrameKind::Nest(node), _) => self.entry(node),
            (&mut FrameKind::NestArray(node), _) => self.nest(node, at, None),
            (&mut FrameKind::Reverse { subject }, _) => self.reverse_entry(subject),
            (&mut FrameKind::Wrapper(key), _) => self.wrapper_entry(key),
            (FrameKind::Map, _) => self.map_entry(),
            (FrameKind::LanguageMap, _) => self.language_entry(),
            (FrameKind::Array | FrameKind::Entry | FrameKind::List { .. }, _) => {
                let slot = frame.slot.clone();
                self.value(slot)
            }
        }
    }

    fn document(&mut self) -> Step {
        if !matches!(self.tape.kind(0), Kind::Object | Kind::Array) {
            return self.fault(
                "loading document failed",
                0,
                "a document is an object or an array",
            );
        }
        let context = match self.state.contexts.initial(self.offset(0), self.out) {
            // `{}` may be known for JSON only at the end of the input, where nothing can be loaded.
            Err(Failure::Needs(_)) if self.peek(1)? == Kind::End => Ok(self.state.contexts.empty()),
            context => context,
        };
        let context = self.processed(context, 0).map_err(|halt| match halt {
            Halt::Fault(error) => Halt::Fatal(error),
            halt => halt,
        })?;
        self.open(FrameKind::Entry, Slot::free(context, Graph::Default), 0);
        Ok(())
    }

    /// Pushes a frame, and moves the cursor to `next`.
    #[inline]
    fn open(&mut self, kind: FrameKind, slot: Slot, next: u64) {
        let floor = self.state.arena.len();
        self.state.frames.push(Frame { kind, slot, floor });
        self.state.cursor = next;
    }

    #[inline]
    fn slot(&self) -> &Slot {
        &self.state.frames[self.state.frames.len() - 1].slot
    }

    /// Does `work` for each item of a whole array of strings and nulls, or for a single one, and moves
    /// past it. It may pause between two items. The step is then taken again, and goes on from there.
    fn each_item(&mut self, value: u64, mut work: impl FnMut(&mut Self, u64) -> Step) -> Step {
        let next = self.whole(value)?;
        let items = if self.tape.kind(value) == Kind::Array {
            value + 1..next - 1
        } else {
            value..next
        };
        let first = self.state.next_item.take().unwrap_or(items.start);
        let floor = self.state.arena.len();
        for item in first..items.end {
            if item > first && self.out.pauses() {
                self.state.next_item = Some(item);
                return Err(Halt::Wait(Wait::Token));
            }
            work(self, item)?;
            self.state.arena.text.truncate(floor);
        }
        self.state.cursor = next;
        Ok(())
    }

    /// The items that a step has to check before [`each_item`](Self::each_item), which is none after a pause.
    fn unchecked_items(&self, value: u64) -> impl Iterator<Item = u64> + use<'a> {
        let is_new = self.state.next_item.is_none();
        self.tape.items(value).take_while(move |_| is_new)
    }

    /// Moves past a value that was read whole.
    #[inline]
    fn pass(&mut self, value: u64) -> Step {
        self.state.cursor = self.whole(value)?;
        Ok(self.end_value()?)
    }

    /// Closes the frames that were for one value only.
    #[inline]
    fn end_value(&mut self) -> Result {
        while let Some(frame) = self.state.frames.last() {
            match frame.kind {
                FrameKind::Entry => {}
                FrameKind::List { .. } if frame.slot.wrap == Wrap::List => self.end_list()?,
                _ => break,
            }
            self.state.frames.pop();
        }
        Ok(())
    }

    /// Drops the value at `value`, which need not have come yet.
    fn skip(&mut self, value: u64) {
        let slot = match self.state.frames.last() {
            Some(frame) => frame.slot.clone(),
            None => Slot::free(self.state.contexts.empty(), Graph::Default),
        };
        self.open(FrameKind::Skip(0), slot, value);
    }

    fn skip_faulty(&mut self) -> Result {
        let at = self.state.cursor;
        if self.tape.kind(at) == Kind::Key {
            self.skip(at + 1);
            return Ok(());
        }
        // An item of a list keeps its cell, so that the others keep their places.
        if let Some(frame) = self.state.frames.last() {
            self.anchor(frame.slot.link)?;
        }
        self.skip(at);
        Ok(())
    }

    /// The token after `value`, once there is all of it.
    #[inline]
    fn whole(&self, value: u64) -> Step<u64> {
        self.tape.after(value).ok_or(Halt::Wait(Wait::End(value)))
    }

    /// The kind of the token at `at`, once it has come.
    #[inline]
    fn peek(&self, at: u64) -> Step<Kind> {
        if at >= self.tape.end() {
            return Err(Halt::Wait(Wait::Token));
        }
        Ok(self.tape.kind(at))
    }

    #[inline]
    fn offset(&self, at: u64) -> u64 {
        self.out.offset(self.tape.start(at))
    }

    #[cold]
    fn fault<T>(&mut self, code: &'static str, at: u64, cause: &str) -> Step<T> {
        Err(Halt::Fault(self.out.spec_error(
            Code::InvalidJsonLd,
            code,
            self.offset(at),
            cause,
        )))
    }

    /// Statements may have left already with another meaning, so this cannot be skipped.
    #[cold]
    fn out_of_order<T>(&mut self, key: u64, rule: &str) -> Step<T> {
        let cause = format!(
            "\"{}\" comes too late: {rule}",
            Excerpt(self.tape.string(key))
        );
        let error = self.out.spec_error(
            Code::KeyOrder,
            "invalid streaming key order",
            self.offset(key),
            &cause,
        );
        Err(Halt::Fatal(error.with_hint(if self.state.promises_order { "without the term \"streaming\" in the context and without `streaming`, keys may come in any order" } else { "without `streaming`, keys may come in any order" })))
    }

    /// Warns of data that the spec drops in silence.
    #[cold]
    fn dropped(&mut self, at: u64, message: impl Into<String>) {
        self.out.warn(Code::DroppedData, self.offset(at), message);
    }

    /// Places the result of processing a context at the token `at`.
    #[inline]
    fn processed(
        &mut self,
        result: std::result::Result<Arc<Context>, Failure>,
        at: u64,
    ) -> Step<Arc<Context>> {
        result.map_err(|failure| {
            let offset = self.offset(at);
            match failure {
                Failure::Needs(url) => {
                    self.out.mark(offset);
                    Halt::Wait(Wait::Context(url))
                }
                Failure::Invalid(spec_code, cause) => {
                    let code = if spec_code.starts_with("loading") {
                        Code::RemoteContext
                    } else {
                        Code::InvalidContext
                    };
                    Halt::Fault(self.out.spec_error(code, spec_code, offset, &cause))
                }
                Failure::TooCostly => {
                    let what = "what the contexts define, for each byte of input,";
                    Halt::Fatal(self.out.limit_exceeded(Limit::ExpansionRatio, offset, what))
                }
            }
        })
    }
}

impl Slot {
    /// For the values of the document or of a graph, which no property links to.
    fn free(context: Arc<Context>, graph: Graph) -> Self {
        Self::new(context, Link::Free, graph)
    }

    fn new(context: Arc<Context>, link: Link, graph: Graph) -> Self {
        Self {
            context,
            term: None,
            link,
            graph,
            wrap: Wrap::Nothing,
            extra: None,
        }
    }
}
