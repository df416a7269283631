//! What the matches on the driver's stack have gathered, and what becomes of it at a reduction.
//!
//! Text and parts lie on stacks of their own, and a symbol is only a mark in them. A piece of a rule
//! leaves its parts where they are. The rule uses them up, and leaves at most its node.

use super::part::{Part, size};
use super::terms::{Terms, Writer};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};
use crate::syntax::annotated::program::{
    Bound, Capture, EARLIER, Effect, Input, Meaning, Program, Reduction, RuleInfo, Shape, Slot,
    Value,
};
use crate::{Code, Limit};

/// The slot of a rule's node, until the production around it has said what it is.
const UNCLAIMED: Slot = EARLIER - 1;
/// A part that says that the rule around it has a fault, and states nothing.
const FAULTY: Slot = EARLIER - 2;

/// Where a match starts.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    text: usize,
    parts: usize,
    /// Later matches have greater ones.
    pub order: u64,
    pub depth: usize,
}

/// A triple that lacks the node of an enclosing rule.
struct Waiting {
    order: u64,
    terms: [Value; 3],
}

pub(super) struct Matches {
    pub text: String,
    parts: Vec<Part>,
    /// By the rule that they wait for.
    waiting: Vec<Vec<Waiting>>,
    /// The bytes in `parts` and `waiting`.
    pub held: usize,
    /// The open XML elements, and the attribute if one is open.
    pub depth: usize,
    pub order: u64,
    writer: Writer,
    scratch: [Value; 3],
}

impl Matches {
    pub fn new(program: &Program, base: Option<Base>, blank_nodes: BlankNodes) -> Self {
        Self {
            text: String::new(),
            parts: Vec::new(),
            waiting: program.rules.iter().map(|_| Vec::new()).collect(),
            held: 0,
            depth: 0,
            order: 0,
            writer: Writer {
                base,
                blank_nodes,
                enclosing: vec![None; program.rules.len()],
                earlier: (0..program.earlier).map(|_| Vec::new()).collect(),
            },
            scratch: Default::default(),
        }
    }

    #[inline]
    pub fn mark(&mut self) -> Mark {
        self.order += 1;
        Mark {
            text: self.text.len(),
            parts: self.parts.len(),
            order: self.order,
            depth: self.depth,
        }
    }

    /// `marks` are those of the production's symbols, or one for an empty match.
    #[inline]
    pub fn reduce(
        &mut self,
        program: &Program,
        reduction: &Reduction,
        marks: &[((), Mark, ())],
        out: &mut Output<'_>,
    ) -> Result {
        let start = marks[0].1;
        for capture in &reduction.captures {
            self.capture(capture, marks, out)?;
        }
        match &reduction.effect {
            Effect::Pass => {}
            Effect::Sift => {
                let unclaimed = self
                    .parts
                    .extract_if(start.parts.., |part| part.slot == UNCLAIMED);
                self.held -= unclaimed.map(|part| part.size()).sum::<usize>();
            }
            Effect::Count(bounds) => self.count(program, reduction, bounds, start, out)?,
            Effect::Branch(rule, meaning) => {
                self.complete(program, reduction, (*rule, meaning), start, out)?
            }
        }
        if !reduction.keeps_text {
            self.text.truncate(start.text);
        }
        Ok(())
    }

    fn capture(
        &mut self,
        capture: &Capture,
        marks: &[((), Mark, ())],
        out: &mut Output<'_>,
    ) -> Result {
        match *capture {
            Capture::Text(slot, ref range) => {
                let [start, end] =
                    [range.start, range.end].map(|place| marks.get(place).map(|mark| mark.1));
                let [from, to] =
                    [start, end].map(|mark| mark.map_or(self.text.len(), |mark| mark.text));
                // An empty part has no mark, and comes just before the next symbol.
                let order = start.map_or(2 * self.order + 1, |mark| {
                    2 * mark.order - u64::from(range.is_empty())
                });
                let value = Value {
                    shape: Shape::Simple,
                    text: self.text[from..to].into(),
                };
                self.add(Part { slot, order, value }, out)
            }
            Capture::Node(slot, place) => match &mut self.parts[marks[place].1.parts] {
                Part {
                    slot: own @ UNCLAIMED,
                    ..
                } if slot < EARLIER => {
                    *own = slot;
                    Ok(())
                }
                Part { order, value, .. } => {
                    let copy = Part {
                        slot,
                        order: *order,
                        value: value.clone(),
                    };
                    self.add(copy, out)
                }
            },
        }
    }

    fn add(&mut self, part: Part, out: &mut Output<'_>) -> Result {
        self.held += part.size();
        match part.slot.checked_sub(EARLIER) {
            None => self.parts.push(part),
            Some(index) => {
                let parts = &mut self.writer.earlier[index];
                parts.insert(parts.partition_point(|it| it.order <= part.order), part);
            }
        }
        check_held(self.held, out)
    }

    /// Checks that each member of `a & b` came as often as it may.
    fn count(
        &mut self,
        program: &Program,
        reduction: &Reduction,
        bounds: &[Bound],
        start: Mark,
        out: &mut Output<'_>,
    ) -> Result {
        let mut cause = None;
        for bound in bounds {
            let counted = self
                .parts
                .extract_if(start.parts.., |part| part.slot == bound.slot);
            let mut count = 0;
            for part in counted {
                self.held -= part.size();
                count += 1;
            }
            cause = cause.or(match count {
                0 => bound.if_missing.as_deref(),
                1 => None,
                _ => bound.if_repeated.as_deref(),
            });
        }
        let Some(cause) = cause else { return Ok(()) };
        refuse(program, reduction, cause, out)?;
        let part = Part {
            slot: FAULTY,
            order: 0,
            value: Value::default(),
        };
        self.add(part, out)
    }

    /// Runs the annotations of a rule's match.
    fn complete(
        &mut self,
        program: &Program,
        reduction: &Reduction,
        (rule, meaning): (usize, &Meaning),
        start: Mark,
        out: &mut Output<'_>,
    ) -> Result {
        let RuleInfo {
            name,
            is_wanted,
            forgets,
            ..
        } = &program.rules[rule];
        let waiting = &mut self.waiting[rule];
        let inner = waiting.split_off(
            waiting
                .iter()
                .rposition(|triple| triple.order < start.order)
                .map_or(0, |last| last + 1),
        );
        let parts = &mut self.parts[start.parts..];
        parts.sort_by_key(|part| (part.slot, part.order));
        let number = self.writer.enclosing[rule].take();
        let mut last = parts.iter().rev().take_while(|part| part.slot >= FAULTY);
        let mut is_sound = last.all(|part| part.slot != FAULTY);
        let mut terms = Terms::new(&mut self.writer, parts, meaning.new_nodes, out);
        let mut columns = meaning
            .triples
            .iter()
            .filter_map(|it| it.columns.as_deref());
        let cause = meaning
            .error
            .as_ref()
            .map(|it| printable(it))
            .or_else(|| columns.find_map(|columns| terms.misfit(name, columns)));
        if let Some(cause) = cause.filter(|_| is_sound) {
            refuse(program, reduction, &cause, terms.out)?;
            is_sound = false;
        }
        let has_triples = meaning.uses_own_node || !inner.is_empty();
        if is_sound && (*is_wanted || has_triples) {
            let skipped = terms.out.input.meter.totals.skipped;
            terms.define_own(meaning.node.as_ref(), number)?;
            if has_triples
                && terms.own.shape == Shape::Absent
                && terms.out.input.meter.totals.skipped == skipped
            {
                let message = format!(
                    "this {} lacks a part that its @node needs, so its triples are left out",
                    Excerpt(name)
                );
                terms
                    .out
                    .warn(Code::DroppedData, terms.out.marked(), message);
            }
        }
        for triple in meaning.triples.iter().filter(|_| is_sound) {
            for index in 0..terms.count(&triple.slots) {
                match (
                    terms.fill(&triple.terms, index, &mut self.scratch)?,
                    triple.awaits,
                ) {
                    (false, _) => {}
                    (true, None) => terms.state(self.scratch.each_ref())?,
                    (true, Some(outer)) => {
                        self.held += size(&self.scratch);
                        self.waiting[outer].push(Waiting {
                            order: start.order,
                            terms: self.scratch.clone(),
                        });
                        check_held(self.held, terms.out)?;
                    }
                }
            }
        }
        let value = std::mem::take(&mut terms.own);
        for triple in inner {
            self.held -= size(&triple.terms);
            terms.state(triple.terms.each_ref().map(|term| {
                if term.shape == Shape::Awaited {
                    &value
                } else {
                    term
                }
            }))?;
        }
        self.drop_parts(start);
        for slot in forgets {
            let parts = self.writer.earlier[slot - EARLIER].drain(..);
            self.held -= parts.map(|part| part.size()).sum::<usize>();
        }
        if *is_wanted {
            self.add(
                Part {
                    slot: UNCLAIMED,
                    order: 2 * start.order,
                    value,
                },
                out,
            )?;
        }
        Ok(())
    }

    fn drop_parts(&mut self, start: Mark) {
        self.held -= self
            .parts
            .drain(start.parts..)
            .map(|part| part.size())
            .sum::<usize>();
    }

    pub fn forget_parts(&mut self, start: Mark) {
        self.depth = start.depth;
        self.text.truncate(start.text);
        self.drop_parts(start);
    }

    /// Gives up every match from `start` on.
    pub fn forget(&mut self, program: &Program, start: Mark) {
        self.forget_parts(start);
        for parts in &mut self.writer.earlier {
            while let Some(part) = parts.pop_if(|part| part.order + 1 >= 2 * start.order) {
                self.held -= part.size();
            }
        }
        for (rule, waiting) in self.waiting.iter_mut().enumerate() {
            while let Some(triple) = waiting.pop_if(|triple| triple.order >= start.order) {
                self.held -= size(&triple.terms);
            }
            if !program.rules[rule].holds_records {
                self.writer.enclosing[rule] = None;
            }
        }
    }
}

/// A fault that a whole match has. Outside the records, it cannot be skipped.
#[cold]
fn refuse(program: &Program, reduction: &Reduction, cause: &str, out: &mut Output<'_>) -> Result {
    let code = match program.input {
        Input::Xml(_) => Code::UnexpectedElement,
        _ => Code::UnexpectedToken,
    };
    let error = out.error(code, out.marked(), cause);
    // Skipping is not hinted at: if a header is to blame, that would drop every record.
    if reduction.is_in_record && out.options.skip_errors {
        out.skip(error)
    } else {
        Err(error)
    }
}

fn printable(message: &str) -> String {
    Vec::from_iter(message.split(' ').map(|word| Excerpt(word).to_string())).join(" ")
}

pub(super) fn check_held(size: usize, out: &mut Output<'_>) -> Result {
    out.check_limit(
        Limit::HeldSize,
        size,
        out.marked(),
        "what the open rules hold",
    )
}
