//! Reads input with a compiled grammar. A lexer, `text.rs` or `xml.rs`, pushes terminals into the
//! engine. There the driver runs the table, and each reduction acts on the matches so far.

mod attributes;
mod engine;
mod greed;
mod matches;
mod part;
mod rehearsal;
mod scan;
mod terms;
mod text;
mod xml;
mod xml_text;

use std::sync::Arc;

use self::engine::Engine;
use super::program::{Input, Program};
use crate::common::terms::{Base, BlankNodes};
use crate::engine::input::Syntax;
use crate::engine::xml::XmlParser;

pub(super) fn syntax(
    program: Arc<Program>,
    base: Option<Base>,
    blank_nodes: BlankNodes,
) -> Box<dyn Syntax> {
    let engine = Engine::new(&program, base, blank_nodes);
    match program.input {
        Input::Xml(_) => Box::new(XmlParser::new(xml::Lexer::new(program, engine))),
        Input::Characters | Input::Tokens(_) => Box::new(text::TextParser::new(program, engine)),
    }
}
