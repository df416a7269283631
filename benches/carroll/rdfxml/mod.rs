//! The library's RDF/XML grammar and actions, on two threads.

#[path = "../../../src/rdfxml/actions.rs"]
mod actions;
#[path = "../../../src/rdfxml/grammar.rs"]
mod grammar;
#[path = "../../../src/rdfxml/messages.rs"]
mod messages;
#[path = "../../../src/rdfxml/mixups.rs"]
mod mixups;
mod pull;
mod scanner;
#[path = "../../../src/rdfxml/scope.rs"]
mod scope;
#[path = "../../../src/rdfxml/statements.rs"]
mod statements;
#[path = "../../../src/rdfxml/terms.rs"]
mod terms;
#[path = "../../../src/rdfxml/token.rs"]
mod token;
#[path = "../../../src/rdfxml/vocabulary.rs"]
mod vocabulary;

use std::sync::mpsc;
use std::thread;

use crate::Sink;
use crate::common::Result;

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
