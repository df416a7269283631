//! The XML thread. A token outlives its event here, so it has to own what its actions will read.

use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::{iter, mem};

use oxrdf::QuadRef;

use super::token::{Tag, Token};
use super::vocabulary::{self, Class};
use crate::common::error::Result;
use crate::common::input_state::InputState;
use crate::common::options::Options;
use crate::common::output::Output;
use crate::common::text::scan;
use crate::engine::input::{Decoder, Syntax};
use crate::engine::xml::{
    Ancestors, Attributes, Canonical, Handler, Name, Origin, StartTag, Whitespace, XmlParser,
};
use crate::{CHUNK, Error};

#[derive(Clone, Default)]
pub enum Data {
    #[default]
    None,
    Text(String),
    Tag {
        /// A copy of the XML layer's cache, which is renewed only when that has changed.
        names: Arc<[Name<Class>]>,
        name: usize,
        attributes: Attributes,
        offset: u64,
    },
}

type Batch = Vec<(Token, Data)>;

struct Scanner {
    sender: SyncSender<Batch>,
    batch: Batch,
    batch_size: usize,
    names: Arc<[Name<Class>]>,
    latest: Token,
    text: String,
    canonical: Canonical,
}

pub fn scan(document: &str, batch_size: usize, sender: SyncSender<Batch>) -> Result {
    let mut xml = XmlParser::new(Scanner {
        sender,
        batch: Vec::new(),
        batch_size,
        names: Arc::default(),
        latest: Token::End,
        text: String::new(),
        canonical: Canonical::default(),
    });
    let (options, mut input) = (Options::default(), InputState::new(None));
    let (mut decoder, mut sink) = (Decoder::default(), |_: QuadRef<'_>| {});
    let out = &mut Output::new(&mut sink, &options, &mut input);
    for mut chunk in document.as_bytes().chunks(CHUNK) {
        while !chunk.is_empty() || decoder.has_work(false) {
            chunk = &chunk[decoder.step(chunk, false, &mut xml, out)?..];
        }
    }
    while decoder.has_work(true) {
        decoder.step(&[], true, &mut xml, out)?;
    }
    xml.finish(out)
}

impl Scanner {
    fn send(&mut self, token: Token, data: Data) {
        self.latest = token;
        self.batch.push((token, data));
        if self.batch.len() == self.batch_size {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let batch = mem::replace(&mut self.batch, Vec::with_capacity(self.batch_size));
        // A parser that has hung up reports its own error.
        let _ = self.sender.send(batch);
    }

    fn in_literal(&self) -> bool {
        matches!(self.latest, Token::ParseLiteral | Token::ParseOther)
    }
}

impl Handler for Scanner {
    type Class = Class;

    fn classify(name: &Name<Class>) -> Class {
        vocabulary::classify(name)
    }

    fn start(&mut self, tag: &StartTag<'_, Class>, _: &mut Output<'_>) -> Result {
        if self.in_literal() {
            self.canonical.start(tag, &mut self.text);
            return Ok(());
        }
        let (names, attributes) = tag.to_parts();
        let index = |name| names.element_offset(name).expect("a cached name");
        let known = |name| {
            self.names
                .get(index(name))
                .is_some_and(|copy| copy.expanded == name.expanded)
        };
        if !iter::once(tag.name).chain(tag.attribute_names()).all(known) {
            self.names = names.into();
        }
        let data = Data::Tag {
            names: self.names.clone(),
            name: index(tag.name),
            attributes,
            offset: tag.offset,
        };
        self.text.clear();
        self.send(Tag::new(tag).token(), data);
        Ok(())
    }

    fn end(&mut self, qname: &str, _: u64, _: &mut Output<'_>) -> Result {
        if self.canonical.depth() > 0 {
            self.canonical.end(qname, &mut self.text);
            return Ok(());
        }
        if self.in_literal() {
            self.send(Token::Literal, Data::Text(self.text.clone()));
        }
        self.send(Token::End, Data::Text(self.text.clone()));
        self.text.clear();
        Ok(())
    }

    fn text(
        &mut self,
        text: &str,
        _: Origin,
        _: Ancestors<'_, Self::Class>,
        _: &mut Output<'_>,
    ) -> Result {
        if self.in_literal() {
            Canonical::text(text, &mut self.text);
            return Ok(());
        }
        if self.latest != Token::Text && !text.bytes().all(scan::is_space) {
            self.send(Token::Text, Data::None);
        }
        self.text.push_str(text);
        Ok(())
    }

    fn aside(&mut self, markup: &str, _: &mut Output<'_>) -> Result {
        if self.in_literal() {
            self.text.push_str(markup);
        }
        Ok(())
    }

    fn whitespace(&self) -> Whitespace {
        match self.latest {
            Token::ParseLiteral | Token::ParseOther | Token::Text => Whitespace::Keep,
            Token::End => Whitespace::Drop,
            _ => Whitespace::DropBeforeStartTag,
        }
    }

    fn next_document(&mut self) {}

    fn finish(&mut self, _: &mut Output<'_>) -> Result {
        self.flush();
        Ok(())
    }

    fn wrong_format(&self, _: &str, _: u64, _: &mut Output<'_>) -> Option<Error> {
        None
    }
}
