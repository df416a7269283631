//! One step of the cursor, and the ways in which a step moves on or halts.

use std::sync::Arc;

use super::frames::{Frame, FrameKind, Slot, Wrap};
use super::parts::Graph;
use super::{Cursor, Halt, Step, Wait};
use crate::common::error::{Excerpt, Result};
use crate::engine::json::Kind;
use crate::syntax::jsonld::context::{Context, Failure};
use crate::{Code, Limit};

impl<'a> Cursor<'a, '_> {
    /// `kept` is the context of the step before. Steps borrow it, as cloning an `Arc` is atomic and slow.
    pub(super) fn step(&mut self, kept: &mut Option<Arc<Context>>) -> Step {
        let at = self.state.cursor;
        let kind = self.tape.kind(at);
        let Some(frame) = self.state.frames.last_mut() else {
            return self.document();
        };
        self.state.arena.text.truncate(frame.floor);
        let context = match kept {
            Some(kept) if Arc::ptr_eq(kept, &frame.slot.context) => kept,
            _ => kept.insert(frame.slot.context.clone()),
        };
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
            (&mut FrameKind::Node(..), _) => self.entry(context, self.state.frames.len() - 1),
            (&mut FrameKind::Nest(node), _) => self.entry(context, node),
            (&mut FrameKind::NestArray(node), _) => self.nest(node, at, None),
            (&mut FrameKind::Reverse { subject }, _) => self.reverse_entry(context, subject),
            (&mut FrameKind::Wrapper(key), _) => self.wrapper_entry(key),
            (FrameKind::Map, _) => self.map_entry(),
            (FrameKind::LanguageMap, _) => self.language_entry(),
            (FrameKind::Array | FrameKind::Entry | FrameKind::List { .. }, _) => {
                let slot = self.slot();
                if slot.is_ordinary() && self.is_reference(context, at) {
                    self.reference(context, slot.link, slot.graph, at)?;
                    return Ok(self.end_value()?);
                }
                self.value(slot.clone())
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
    pub(super) fn open(&mut self, kind: FrameKind, slot: Slot, next: u64) {
        let floor = self.state.arena.len();
        self.state.frames.push(Frame { kind, slot, floor });
        self.state.cursor = next;
    }

    #[inline]
    pub(super) fn slot(&self) -> &Slot {
        &self.state.frames[self.state.frames.len() - 1].slot
    }

    /// Does `work` for each item of a whole array of strings and nulls, or for a single one, and moves
    /// past it. It may pause between two items. The step is then taken again, and goes on from there.
    pub(super) fn each_item(
        &mut self,
        value: u64,
        mut work: impl FnMut(&mut Self, u64) -> Step,
    ) -> Step {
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
    pub(super) fn unchecked_items(&self, value: u64) -> impl Iterator<Item = u64> + use<'a> {
        let is_new = self.state.next_item.is_none();
        self.tape.items(value).take_while(move |_| is_new)
    }

    /// Moves past a value that was read whole.
    #[inline]
    pub(super) fn pass(&mut self, value: u64) -> Step {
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
    pub(super) fn skip(&mut self, value: u64) {
        let slot = match self.state.frames.last() {
            Some(frame) => frame.slot.clone(),
            None => Slot::free(self.state.contexts.empty(), Graph::Default),
        };
        self.open(FrameKind::Skip(0), slot, value);
    }

    pub(super) fn skip_faulty(&mut self) -> Result {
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
    pub(super) fn whole(&self, value: u64) -> Step<u64> {
        self.tape.after(value).ok_or(Halt::Wait(Wait::End(value)))
    }

    /// The kind of the token at `at`, once it has come.
    #[inline]
    pub(super) fn peek(&self, at: u64) -> Step<Kind> {
        if at >= self.tape.end() {
            return Err(Halt::Wait(Wait::Token));
        }
        Ok(self.tape.kind(at))
    }

    #[inline]
    pub(super) fn offset(&self, at: u64) -> u64 {
        self.out.offset(self.tape.start(at))
    }

    #[cold]
    pub(super) fn fault<T>(&mut self, code: &'static str, at: u64, cause: &str) -> Step<T> {
        Err(Halt::Fault(self.out.spec_error(
            Code::InvalidJsonLd,
            code,
            self.offset(at),
            cause,
        )))
    }

    /// Statements may have left already with another meaning, so this cannot be skipped.
    #[cold]
    pub(super) fn out_of_order<T>(&mut self, key: u64, rule: &str) -> Step<T> {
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
    pub(super) fn dropped(&mut self, at: u64, message: impl Into<String>) {
        self.out.warn(Code::DroppedData, self.offset(at), message);
    }

    /// Places the result of processing a context at the token `at`.
    #[inline]
    pub(super) fn processed(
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
