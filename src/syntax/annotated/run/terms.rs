//! The values of the terms in annotations.

use oxrdf::vocab::rdf;
use oxrdf::{
    BlankNodeRef, GraphNameRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, QuadRef, TermRef,
};

use super::part::Part;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes, iri, language, literal};
use crate::syntax::annotated::functions::{BLANKS, Function, encode_for_iri};
use crate::syntax::annotated::program::{Columns, EARLIER, Each, Shape, Slot, Term, Value};
use crate::{Code, Limit};

/// What making terms needs, from one match to the next.
pub(super) struct Writer {
    pub base: Option<Base>,
    pub blank_nodes: BlankNodes,
    /// For each rule, the blank node of its open match, once a rule inside has asked for it.
    pub enclosing: Vec<Option<u64>>,
    /// The parts that later rules name, by slot.
    pub earlier: Vec<Vec<Part>>,
}

/// The terms of one match of a rule.
pub(super) struct Terms<'t, 'o> {
    writer: &'t mut Writer,
    /// By slot, and then as they were matched.
    parts: &'t [Part],
    new_nodes: Vec<u64>,
    pub own: Value,
    pub out: &'t mut Output<'o>,
}

impl<'t, 'o> Terms<'t, 'o> {
    pub fn new(
        writer: &'t mut Writer,
        parts: &'t [Part],
        new_nodes: usize,
        out: &'t mut Output<'o>,
    ) -> Self {
        let new_nodes = (0..new_nodes)
            .map(|_| writer.blank_nodes.generate())
            .collect();
        Self {
            writer,
            parts,
            new_nodes,
            own: Value::default(),
            out,
        }
    }

    pub fn define_own(&mut self, node: Option<&Each>, number: Option<u64>) -> Result {
        let mut text = String::new();
        let shape = match node {
            Some(node) => self.single(node, &mut text)?,
            None => {
                let number = number.unwrap_or_else(|| self.writer.blank_nodes.generate());
                self.blank(number, &mut text)
            }
        };
        self.own = Value { shape, text };
        Ok(())
    }

    #[inline]
    fn matches(&self, slot: Slot) -> &[Part] {
        if let Some(index) = slot.checked_sub(EARLIER) {
            return &self.writer.earlier[index];
        }
        let rest = &self.parts[self.parts.partition_point(|part| part.slot < slot)..];
        &rest[..rest.partition_point(|part| part.slot == slot)]
    }

    /// How many values a term with these parts has. At most one part matched several times.
    pub fn count(&self, slots: &[Slot]) -> usize {
        let counts = slots.iter().map(|&slot| self.matches(slot).len());
        counts.fold(1, |all, count| {
            if all == 0 || count == 0 {
                0
            } else {
                all.max(count)
            }
        })
    }

    /// What is wrong, unless each of the `rule`'s cells has a header.
    pub fn misfit(&self, rule: &str, Columns { header, cells }: &Columns) -> Option<String> {
        let (names, values) = (self.matches(header.0), self.matches(cells.0));
        let [rule, header, cell] = [rule, &header.1, &cells.1].map(Excerpt);
        let is_absent = |part: &Part| part.value.shape == Shape::Absent;
        let is_lost = |(name, value)| is_absent(name) && !is_absent(value);
        let cause = if names.len() != values.len() {
            let (found, wanted) = (values.len(), names.len());
            format!("this {rule} has {found} of {cell}, but its header has {wanted} of {header}")
        } else {
            let column = names.iter().zip(values).position(is_lost)? + 1;
            format!(
                "{cell} {column} of this {rule} has a value, but its {header} in the header is empty"
            )
        };
        let start = names.first().map_or("", |name| &name.value.text);
        Some(format!(
            "{cause}; the header starts with \"{}\"",
            Excerpt(start)
        ))
    }

    /// Works out a triple, and tells whether it has all its terms.
    pub fn fill(
        &mut self,
        terms: &[Term; 3],
        index: usize,
        values: &mut [Value; 3],
    ) -> Result<bool> {
        for (term, value) in terms.iter().zip(values) {
            value.text.clear();
            value.shape = self.append(term, index, &mut value.text)?;
            if value.shape == Shape::Absent {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Compiling has made sure that each term fits its place, unless it is absent.
    pub fn state(&mut self, [subject, predicate, object]: [&Value; 3]) -> Result {
        match (node(subject), node(predicate), term(object)) {
            (Some(subject), Some(NamedOrBlankNodeRef::NamedNode(predicate)), Some(object)) => {
                self.out.quad(QuadRef::new(
                    subject,
                    predicate,
                    object,
                    GraphNameRef::DefaultGraph,
                ))
            }
            _ => Ok(()),
        }
    }

    /// Appends the text of the term's value for the `index`th match of its repeated part.
    fn append(&mut self, term: &Term, index: usize, text: &mut String) -> Result<Shape> {
        let copy = |value: &Value, text: &mut String| {
            text.push_str(&value.text);
            value.shape
        };
        let start = text.len();
        let shape = match term {
            Term::Constant(value) => copy(value, text),
            Term::Own => copy(&self.own, text),
            Term::Part(slot) => {
                let parts = self.matches(*slot);
                parts
                    .get(index)
                    .or(parts.first())
                    .map_or(Shape::Absent, |part| copy(&part.value, text))
            }
            Term::New(new) => self.blank(self.new_nodes[*new], text),
            Term::Enclosing(rule) => {
                let Writer {
                    enclosing,
                    blank_nodes,
                    ..
                } = self.writer;
                let number = *enclosing[*rule].get_or_insert_with(|| blank_nodes.generate());
                self.blank(number, text)
            }
            Term::Awaited => Shape::Awaited,
            Term::Iri(pieces) => self.iri(pieces, index, text)?,
            Term::Join(pieces) => {
                for piece in pieces {
                    for index in 0..self.count(&piece.slots) {
                        self.lexical(&piece.term, index, text)?;
                    }
                }
                Shape::Simple
            }
            Term::List(item) => self.list(item, text)?,
            Term::Typed(pair) => self.typed(pair, index, text)?,
            Term::Applied(function, inner) => self.applied(*function, inner, index, text)?,
            Term::Tagged(value, tag) => self.tagged(value, tag, index, text)?,
        };
        if shape == Shape::Absent {
            text.truncate(start);
        }
        self.out
            .check_limit(Limit::TokenSize, text.len(), self.out.marked(), "a term")?;
        Ok(shape)
    }

    fn single(&mut self, each: &Each, text: &mut String) -> Result<Shape> {
        match self.count(&each.slots) {
            0 => Ok(Shape::Absent),
            _ => self.append(&each.term, 0, text),
        }
    }

    /// Appends only an IRI's text or a literal's lexical form, and tells whether there was one.
    fn lexical(&mut self, term: &Term, index: usize, text: &mut String) -> Result<bool> {
        let start = text.len();
        let shape = self.append(term, index, text)?;
        if let Shape::Typed(length) | Shape::Tagged(length) = shape {
            text.truncate(start + length);
        }
        Ok(shape != Shape::Absent)
    }

    fn blank(&self, number: u64, text: &mut String) -> Shape {
        self.writer.blank_nodes.append_generated(number, text);
        Shape::Blank
    }

    fn iri(&mut self, pieces: &[Term], index: usize, text: &mut String) -> Result<Shape> {
        let start = text.len();
        for (number, piece) in pieces.iter().enumerate() {
            let from = text.len();
            if !self.lexical(piece, index, text)? {
                return Ok(Shape::Absent);
            }
            let is_constant = matches!(piece, Term::Constant(_));
            if pieces.len() == 1 && !is_constant {
                // The space around an address is layout, and a blank field is not this document.
                trim(text, from);
                if text.len() == from {
                    return Ok(Shape::Absent);
                }
            }
            encode_for_iri(text, from, number > 0 && !is_constant);
        }
        if !iri::is_plain(&text[start..]) {
            let reference = text.split_off(start);
            if let Err(error) = iri::append(
                &reference,
                self.writer.base.as_ref(),
                ("the text", self.out.marked()),
                text,
                self.out,
            ) {
                return self.out.skip(error).map(|()| Shape::Absent);
            }
        }
        Ok(Shape::Iri)
    }

    fn applied(
        &mut self,
        function: Function,
        inner: &Term,
        index: usize,
        text: &mut String,
    ) -> Result<Shape> {
        let start = text.len();
        if !self.lexical(inner, index, text)? {
            return Ok(Shape::Absent);
        }
        // Every value of a file may be trimmed, so that makes no copy.
        match function {
            Function::Trim => trim(text, start),
            Function::TrimEnd => {
                text.truncate(start + text[start..].trim_end_matches(BLANKS).len())
            }
            _ => match function.apply(&text[start..]) {
                Some(result) => text.replace_range(start.., &result),
                None => return self.bad_escape(function, &text[start..]),
            },
        }
        Ok(Shape::Simple)
    }

    #[cold]
    fn bad_escape(&mut self, function: Function, given: &str) -> Result<Shape> {
        let (name, given) = (function.name(), Excerpt(given));
        let message = format!("{name}() finds no Unicode text that \"{given}\" stands for");
        let error = self
            .out
            .error(Code::InvalidEscape, self.out.marked(), message);
        self.out.skip(error).map(|()| Shape::Absent)
    }

    fn typed(
        &mut self,
        [value, datatype]: &[Term; 2],
        index: usize,
        text: &mut String,
    ) -> Result<Shape> {
        let start = text.len();
        let has_value = self.lexical(value, index, text)?;
        let end = text.len();
        if !has_value || !self.lexical(datatype, index, text)? {
            return Ok(Shape::Absent);
        } else if literal::needs_language(&text[end..]) {
            let error = self.out.error(
                Code::LangStringDatatype,
                self.out.marked(),
                "only a language tag gives this datatype",
            );
            return self.out.skip(error).map(|()| Shape::Absent);
        }
        if let Some(stand_in) = self.out.options.stand_in(&text[end..]) {
            text.replace_range(end.., stand_in);
        }
        Ok(Shape::Typed(end - start))
    }

    fn tagged(
        &mut self,
        value: &Term,
        tag: &Each,
        index: usize,
        text: &mut String,
    ) -> Result<Shape> {
        let start = text.len();
        let has_value = self.lexical(value, index, text)?;
        let end = text.len();
        let mut written = String::new();
        if !has_value {
            return Ok(Shape::Absent);
        } else if self.count(&tag.slots) == 0
            || !self.lexical(&tag.term, 0, &mut written)?
            || written.is_empty()
        {
            return Ok(Shape::Simple);
        }
        match language::append(&written, self.out.marked(), text, self.out) {
            Ok(()) => Ok(Shape::Tagged(end - start)),
            Err(error) => self.out.skip(error).map(|()| Shape::Absent),
        }
    }

    /// States the list's cells, and appends its head.
    fn list(&mut self, item: &Each, text: &mut String) -> Result<Shape> {
        let [first, rest, nil] = [rdf::FIRST, rdf::REST, rdf::NIL].map(|iri| Value {
            shape: Shape::Iri,
            text: iri.as_str().into(),
        });
        let (mut value, mut last) = (Value::default(), None);
        for index in 0..self.count(&item.slots) {
            value.text.clear();
            value.shape = self.append(&item.term, index, &mut value.text)?;
            if value.shape != Shape::Absent {
                let (number, mut cell) = (self.writer.blank_nodes.generate(), Value::default());
                cell.shape = self.blank(number, &mut cell.text);
                match &last {
                    Some(last) => self.state([last, &rest, &cell])?,
                    None => text.push_str(&cell.text),
                }
                self.state([&cell, &first, &value])?;
                last = Some(cell);
            }
        }
        match last {
            Some(last) => self.state([&last, &rest, &nil]).map(|()| Shape::Blank),
            None => {
                text.push_str(&nil.text);
                Ok(Shape::Iri)
            }
        }
    }
}

fn trim(text: &mut String, from: usize) {
    text.truncate(from + text[from..].trim_ascii_end().len());
    text.drain(from..text.len() - text[from..].trim_ascii_start().len());
}

fn node(value: &Value) -> Option<NamedOrBlankNodeRef<'_>> {
    match value.shape {
        Shape::Iri => Some(NamedNodeRef::new_unchecked(&value.text).into()),
        Shape::Blank => Some(BlankNodeRef::new_unchecked(&value.text).into()),
        _ => None,
    }
}

fn term(value: &Value) -> Option<TermRef<'_>> {
    let text = &value.text;
    let literal = match value.shape {
        Shape::Simple => LiteralRef::new_simple_literal(text),
        Shape::Typed(end) => {
            LiteralRef::new_typed_literal(&text[..end], NamedNodeRef::new_unchecked(&text[end..]))
        }
        Shape::Tagged(end) => {
            LiteralRef::new_language_tagged_literal_unchecked(&text[..end], &text[end..])
        }
        _ => return node(value).map(Into::into),
    };
    Some(literal.into())
}
