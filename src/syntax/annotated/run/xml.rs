//! The lexer for XML. A start tag becomes a terminal for its name, then the attributes that the
//! grammar names, in a fixed order. Their values and all text become characters.

use std::sync::Arc;

use super::attributes::Attributes;
use super::engine::Engine;
use super::xml_text::Reader;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::engine::lalr::Pushed;
use crate::engine::xml::{Ancestors, Handler, Name, Origin, StartTag, Whitespace};
use crate::syntax::annotated::lookahead::Decision;
use crate::syntax::annotated::program::{Input, Program};
use crate::syntax::annotated::terminals::{ANY, END, END_TAG, OTHER_ELEMENT, Terminal};
use crate::{Code, Error};

pub(super) struct Lexer {
    program: Arc<Program>,
    reader: Reader,
    attributes: Attributes,
    /// The terminals of the elements that the engine has seen, and perhaps of some that have ended.
    open: Vec<Terminal>,
}

impl Lexer {
    pub fn new(program: Arc<Program>, engine: Engine) -> Self {
        Self {
            attributes: Attributes::new(&program),
            program,
            reader: Reader::new(engine),
            open: Vec::new(),
        }
    }

    /// An element's terminal and those of its attributes, by the most exact name that the grammar
    /// has for it inside its parent.
    fn element<'p>(&self, program: &'p Program, name: &Name<()>) -> (Terminal, &'p [Terminal]) {
        let fits = |terminal| self.reader.engine.accepts(program, terminal);
        let is_named_here = |&(child, _): &(Terminal, _)| match (&program.input, self.open.last()) {
            (Input::Xml(children), Some(&parent)) => children.contains(&(parent, child)),
            _ => true,
        };
        let named = |namespace| {
            program
                .terminals
                .element(namespace, name.local())
                .filter(is_named_here)
        };
        let exact = named(name.namespace());
        exact
            .filter(|it| fits(it.0))
            .or_else(|| named(ANY).or(exact))
            .or_else(|| program.terminals.element(ANY, ANY).filter(|it| fits(it.0)))
            .unwrap_or((OTHER_ELEMENT, &[]))
    }
}

impl Handler for Lexer {
    type Class = ();

    fn classify(_: &Name<()>) {}

    fn start(&mut self, tag: &StartTag<'_, ()>, out: &mut Output<'_>) -> Result {
        let program = &*self.program;
        self.reader.end_text(program, tag.offset, out)?;
        let is_passed_over = self.reader.is_passing_over();
        self.reader.depth += 1;
        if is_passed_over {
            return Ok(());
        }
        let (namespace, local) = (tag.name.namespace(), tag.name.local());
        let found = || {
            let name = Excerpt(&tag.name.qname);
            let found = match program
                .terminals
                .namespace_of(local)
                .filter(|_| program.terminals.element(namespace, local).is_none())
            {
                Some(other) => format!(
                    "<{name}> in the namespace \"{}\", not \"{}\"",
                    Excerpt(namespace),
                    Excerpt(other)
                ),
                None => format!("<{name}>"),
            };
            (Code::UnexpectedElement, found)
        };
        self.open.truncate(self.reader.depth - 1);
        let (terminal, attributes) = self.element(program, tag.name);
        self.open.push(terminal);
        let reader = &mut self.reader;
        self.attributes.enter(program, tag, reader.depth, out)?;
        let choose = |it: &Decision| {
            let ahead = self.attributes.ahead(program, attributes, tag);
            program.lookahead.decide(it, ahead)
        };
        reader.engine.decide(program, terminal, choose);
        reader.push(program, (terminal, ""), tag.offset, found, out)?;
        self.attributes
            .push(reader, program, (terminal, attributes), tag, out)
    }

    fn end(&mut self, qname: &str, offset: u64, out: &mut Output<'_>) -> Result {
        let Self {
            program, reader, ..
        } = self;
        reader.end_text(program, offset, out)?;
        // After a drop, this tag either is passed over or closes the element around the records.
        for is_last_try in [false, true] {
            if reader.is_passing_over() {
                break;
            }
            reader.engine.decide_without_lookahead(program, END_TAG);
            if reader.engine.push(program, (END_TAG, ""), offset, out)? == Pushed::Accepted {
                break;
            }
            let found = format!("the end of <{}>", Excerpt(qname));
            if is_last_try {
                return Err(reader.engine.unexpected(
                    program,
                    Code::UnexpectedElement,
                    &found,
                    offset,
                    out,
                ));
            }
            reader.fail(program, (Code::UnexpectedElement, found), offset, out)?;
        }
        reader.depth -= 1;
        Ok(())
    }

    fn text(
        &mut self,
        text: &str,
        origin: Origin,
        _: Ancestors<'_, Self::Class>,
        out: &mut Output<'_>,
    ) -> Result {
        self.reader.text(&self.program, text, origin, out)
    }

    fn aside(&mut self, _: &str, _: &mut Output<'_>) -> Result {
        Ok(())
    }

    fn whitespace(&self) -> Whitespace {
        Whitespace::Keep
    }

    fn next_document(&mut self) {}

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.reader
            .engine
            .decide_without_lookahead(&self.program, END);
        let (engine, offset) = (&mut self.reader.engine, out.offset(0));
        match engine.push(&self.program, (END, ""), offset, out)? {
            Pushed::Accepted => Ok(()),
            Pushed::Unexpected => Err(engine.unexpected(
                &self.program,
                Code::Truncated,
                "the end of the input",
                offset,
                out,
            )),
        }
    }

    fn wrong_format(&self, _: &str, _: u64, _: &mut Output<'_>) -> Option<Error> {
        None
    }
}
