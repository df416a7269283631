//! The library's RDF/XML grammar and actions, on two threads.

#[path = "../../../../src/syntax/rdfxml/actions.rs"]
mod actions;
#[path = "../../../../src/syntax/rdfxml/grammar.rs"]
mod grammar;
#[path = "../../../../src/syntax/rdfxml/messages.rs"]
mod messages;
#[path = "../../../../src/syntax/rdfxml/mixups.rs"]
mod mixups;
#[path = "../../../../src/syntax/rdfxml/property_elements.rs"]
mod property_elements;
mod pull;
mod scanner;
#[path = "../../../../src/syntax/rdfxml/scope.rs"]
mod scope;
#[path = "../../../../src/syntax/rdfxml/statements.rs"]
mod statements;
#[path = "../../../../src/syntax/rdfxml/terms.rs"]
mod terms;
#[path = "../../../../src/syntax/rdfxml/token.rs"]
mod token;
#[path = "../../../../src/syntax/rdfxml/vocabulary.rs"]
mod vocabulary;

use std::sync::mpsc;
use std::thread;

use crate::Sink;
use crate::support::Result;

/// How many tokens may wait in the channel.
const CAPACITY: usize = 4096;

/// Reads a sound document, with `batch` tokens in each message.
pub fn parse_on_two_threads(document: &str, batch: usize, sink: impl Sink) -> Result {
    let (sender, receiver) = mpsc::sync_channel(CAPACITY / batch);
    thread::scope(|scope| {
        let scanning = scope.spawn(|| scanner::scan(document, batch, sender));
        pull::parse(document, receiver.into_iter().flatten(), sink)?;
        Ok(scanning.join().expect("the XML thread does not panic")?)
    })
}
