//! Pushes the attributes that the grammar names, from a start tag or from the elements around it.

use super::engine::Engine;
use super::matches::check_held;
use super::rehearsal::Rehearsal;
use super::scan::inside;
use super::xml_text::Reader;
use crate::Code;
use crate::common::error::{Excerpt, Result, one_of};
use crate::common::output::Output;
use crate::engine::lalr::Pushed;
use crate::engine::xml::StartTag;
use crate::syntax::annotated::lookahead::{Ahead, CUT, Decision};
use crate::syntax::annotated::program::Program;
use crate::syntax::annotated::terminals::{ANY, END_ATTRIBUTE, Named, Terminal, quoted};

/// How many of a tag's attributes a message shows, and how many values that one could have.
const MAX_SHOWN: usize = 8;
/// How many actions of the table may be tried in finding those values.
const BUDGET: usize = 4000;

pub(super) struct Attributes {
    /// For each of [`Program::inherited`], what the open elements say, the nearest last.
    inherited: Vec<Vec<Inherited>>,
    /// The bytes in those.
    held: usize,
    /// The bytes that elements have taken from those around them.
    handed_down: u64,
}

struct Inherited {
    depth: usize,
    qname: String,
    value: String,
}

#[derive(Clone, Copy)]
struct Attribute<'t> {
    terminal: Terminal,
    qname: &'t str,
    value: &'t str,
    offset: u64,
    is_inherited: bool,
}

impl Attributes {
    pub fn new(program: &Program) -> Self {
        Self {
            inherited: program.inherited.iter().map(|_| Vec::new()).collect(),
            held: 0,
            handed_down: 0,
        }
    }

    /// Notes what a tag at `depth` hands down, in place of what the elements that have ended did.
    #[inline]
    pub fn enter(
        &mut self,
        program: &Program,
        tag: &StartTag<'_, ()>,
        depth: usize,
        out: &mut Output<'_>,
    ) -> Result {
        for (&terminal, values) in program.inherited.iter().zip(&mut self.inherited) {
            while let Some(ended) = values.pop_if(|it| it.depth >= depth) {
                self.held -= ended.value.len();
            }
            if let Some(Attribute { qname, value, .. }) = own(program, terminal, tag) {
                self.held += value.len();
                out.mark(tag.offset);
                check_held(self.held, out)?;
                let (qname, value) = (qname.into(), value.into());
                values.push(Inherited {
                    depth,
                    qname,
                    value,
                });
            }
        }
        Ok(())
    }

    fn find<'t>(
        &'t self,
        program: &Program,
        terminal: Terminal,
        tag: &'t StartTag<'_, ()>,
    ) -> Option<Attribute<'t>> {
        own(program, terminal, tag).or_else(|| {
            let index = program.inherited.iter().position(|&it| it == terminal)?;
            let Inherited { qname, value, .. } = self.inherited[index].last()?;
            Some(Attribute {
                terminal,
                qname,
                value,
                offset: tag.offset,
                is_inherited: true,
            })
        })
    }

    /// What follows the name in a start tag, where the grammar has these `names`.
    pub fn ahead<'t>(
        &'t self,
        program: &'t Program,
        names: &'t [Terminal],
        tag: &'t StartTag<'t, ()>,
    ) -> impl Iterator<Item = Ahead> {
        let whole = move |&terminal: &Terminal| {
            let value = self.find(program, terminal, tag)?.value.chars();
            let value = value.map(|c| program.terminals.class(c));
            Some([terminal].into_iter().chain(value).chain([END_ATTRIBUTE]))
        };
        let terminals = names.iter().filter_map(whole).flatten();
        terminals.chain([CUT]).map(Ahead::Terminal)
    }

    /// Pushes those of the `element`'s attributes that the tag has, or else drops the record.
    pub fn push(
        &mut self,
        reader: &mut Reader,
        program: &Program,
        (element, names): (Terminal, &[Terminal]),
        tag: &StartTag<'_, ()>,
        out: &mut Output<'_>,
    ) -> Result {
        // A long value would be read again for each element under it, by decisions too.
        for (terminal, values) in program.inherited.iter().zip(&self.inherited) {
            if let Some(nearest) = values.last()
                && nearest.depth < reader.depth
                && names.contains(terminal)
            {
                self.handed_down += nearest.value.len() as u64;
                out.check_expansion(self.handed_down, tag.offset, "inherited attributes")?;
            }
        }
        let mut follows = Some(element);
        for &terminal in names {
            // Another pattern for the same element may be the one that names it.
            if !reader.is_passing_over()
                && let Some(attribute) = self.find(program, terminal, tag)
                && reader.engine.accepts(program, terminal)
            {
                attribute.push(reader, program, follows.take(), out)?;
            }
        }
        if reader.engine.needs_attribute(program) && !reader.is_passing_over() {
            let found = (Code::UnexpectedElement, whole_tag(tag));
            reader.fail(program, found, tag.offset, out)?;
        }
        Ok(())
    }
}

fn own<'t>(
    program: &Program,
    terminal: Terminal,
    tag: &'t StartTag<'_, ()>,
) -> Option<Attribute<'t>> {
    let Some(Named::Attribute((namespace, local))) = program.terminals.named(terminal) else {
        return None;
    };
    let attribute = tag.attributes().find(|it| {
        it.name.local() == local
            && (it.name.namespace() == namespace || namespace == ANY)
            && !it.name.is_declaration
    })?;
    Some(Attribute {
        terminal,
        qname: &attribute.name.qname,
        value: attribute.value,
        offset: attribute.offset,
        is_inherited: false,
    })
}

impl Attribute<'_> {
    /// It `follows` the name of an element, unless another attribute has come between.
    fn push(
        self,
        reader: &mut Reader,
        program: &Program,
        follows: Option<Terminal>,
        out: &mut Output<'_>,
    ) -> Result {
        let found = || (Code::UnexpectedAttribute, self.describe());
        reader
            .engine
            .decide_without_lookahead(program, self.terminal);
        if !reader.push(program, (self.terminal, ""), self.offset, found, out)? {
            return Ok(());
        }
        let (engine, mut rest) = (&mut reader.engine, self.value);
        loop {
            rest = &rest[engine.run(program, rest, out)..];
            let first = rest.chars().next();
            let terminal = first.map_or(END_ATTRIBUTE, |c| program.terminals.class(c));
            let (text, after) = rest.split_at(first.map_or(0, char::len_utf8));
            let choose = |it: &Decision| program.lookahead.decide(it, inside(program, after));
            engine.decide(program, terminal, choose);
            if engine.push(program, (terminal, text), self.offset, out)? == Pushed::Unexpected {
                return self.refuse(reader, program, follows, rest, out);
            } else if first.is_none() {
                return Ok(());
            }
            rest = after;
        }
    }

    fn describe(self) -> String {
        let origin = if self.is_inherited { "inherited " } else { "" };
        let (name, value) = (Excerpt(self.qname), quoted(self.value));
        format!("the {origin}attribute {name}={value}")
    }

    /// The value has no place from `rest` on.
    #[cold]
    fn refuse(
        self,
        reader: &mut Reader,
        program: &Program,
        follows: Option<Terminal>,
        rest: &str,
        out: &mut Output<'_>,
    ) -> Result {
        let (code, engine) = (Code::UnexpectedAttribute, &mut reader.engine);
        let mut found = self.describe();
        if let Some(values) = self.all_values(engine, program, follows) {
            let wanted = one_of(values.iter().map(|value| quoted(value)));
            let error = out.error(code, self.offset, engine.mismatch(program, &wanted, &found));
            return engine.drop_record(program, error, true, reader.depth, out);
        }
        if rest.is_empty() {
            found += ", which ends too soon";
        } else if rest.len() < self.value.len() {
            found += &format!(", which does not fit from {} on", quoted(rest));
        }
        reader.fail(program, (code, found), self.offset, out)
    }

    /// The stacks at the start of the value. Those of other patterns for the element are among them.
    fn starts<'e>(
        self,
        engine: &'e Engine,
        program: &'e Program,
        follows: Option<Terminal>,
        budget: &mut usize,
    ) -> Vec<Rehearsal<'e>> {
        let mut stacks = vec![engine.before(program, engine.depth() - 1)];
        if let Some(element) = follows
            && let Some(stack) = engine
                .before(program, engine.depth() - 2)
                .undecided(element)
        {
            stacks = stack.after(element, budget);
        }
        stacks
            .iter()
            .flat_map(|it| it.after(self.terminal, budget))
            .collect()
    }

    /// The values that it can have, if they are few.
    fn all_values(
        self,
        engine: &Engine,
        program: &Program,
        follows: Option<Terminal>,
    ) -> Option<Vec<String>> {
        let (terminals, mut budget) = (&program.terminals, BUDGET);
        let starts = self
            .starts(engine, program, follows, &mut budget)
            .into_iter();
        let mut waiting = Vec::from_iter(starts.map(|stack| (stack, String::new())));
        let mut values = Vec::new();
        while let Some((stack, value)) = waiting.pop() {
            for class in (0..terminals.len()).filter(|&it| terminals.is_class(it)) {
                for next in stack.after(class, &mut budget) {
                    waiting.push((next, format!("{value}{}", terminals.only_char(class)?)));
                }
            }
            if !stack.after(END_ATTRIBUTE, &mut budget).is_empty() {
                values.push(value);
            }
            if budget == 0 || values.len() > MAX_SHOWN {
                return None;
            }
        }
        values.sort_unstable();
        values.dedup();
        Some(values).filter(|values| !values.is_empty())
    }
}

#[cold]
fn whole_tag(tag: &StartTag<'_, ()>) -> String {
    let mut text = format!("the tag <{}", Excerpt(&tag.name.qname));
    let mut attributes = tag.attributes().filter(|it| !it.name.is_declaration);
    for attribute in attributes.by_ref().take(MAX_SHOWN) {
        let (name, value) = (Excerpt(&attribute.name.qname), quoted(attribute.value));
        text += &format!(" {name}={value}");
    }
    if attributes.next().is_some() {
        text += " ...";
    }
    text + ">"
}
