//! RDF/XML: XML events become tokens, and `grammar/rdfxml.lalrpop` makes triples of them.

mod actions;
mod grammar;
mod lexer;
mod messages;
mod mixups;
mod property_elements;
mod scope;
mod split;
mod statements;
mod terms;
mod token;
mod vocabulary;

use crate::common::terms::{Base, BlankNodes};
use crate::engine::input::Syntax;
use crate::engine::xml::XmlParser;

pub(crate) fn syntax(base: Option<Base>, blank_nodes: BlankNodes) -> impl Syntax {
    XmlParser::new(lexer::Lexer::new(actions::State::new(base, blank_nodes)))
}
