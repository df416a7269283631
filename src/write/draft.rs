//! A piece of a document that is written apart, before what precedes it is known.

use std::mem;
use std::sync::Arc;

use oxrdf::QuadRef;

use super::checker::Checker;
use super::document::Document;
use super::terms::{Last, Term};
use crate::common::error::Result;

pub(crate) struct Draft {
    pub(super) document: Document,
    subject: Last,
    /// A new subject has been written, after which a plain writer's state is the same whatever came before.
    is_in_step: bool,
    /// The document that the statements are meant for, if these are only the lines that it sorts.
    target: Option<(Document, Checker)>,
}

impl Draft {
    pub(super) fn of(document: &mut Document) -> Option<Box<Self>> {
        let text = mem::take(&mut document.pen.text);
        let draft = document.is_settled().then(|| Self {
            is_in_step: document.is_stateless(),
            document: document.clone(),
            subject: Last::default(),
            target: None,
        });
        document.pen.text = text;
        draft.map(Box::new)
    }

    #[cfg(feature = "graph")]
    pub(super) fn to_be_sorted(target: &Document) -> Box<Self> {
        Box::new(Self {
            document: Document::new(crate::Format::NQuads),
            subject: Last::default(),
            is_in_step: true,
            target: Some((target.clone(), Checker::new(target.format))),
        })
    }

    pub fn with_buffer(mut self: Box<Self>, mut buffer: Vec<u8>) -> Box<Self> {
        buffer.clear();
        self.document.pen.text = buffer;
        self
    }

    pub fn into_buffer(self) -> Vec<u8> {
        self.document.pen.text
    }

    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.document.pen.text
    }

    /// Tells whether the statement is in the text. If not, the real writer has to write it.
    #[inline]
    pub fn write(&mut self, mut quad: QuadRef<'_>) -> Result<bool> {
        match &mut self.target {
            None => self.document.admit(&mut quad)?,
            Some((target, checker)) => {
                target.admit(&mut quad)?;
                checker.check(&quad)?;
            }
        }
        self.document.write(&quad)?;
        if self.is_in_step {
            return Ok(true);
        }
        let subject = Term::new(quad.subject);
        self.is_in_step = self.subject.is_some() && !self.subject.is(subject);
        self.subject.set(subject);
        self.document.pen.text.clear();
        Ok(false)
    }

    pub fn would_declare(&self, name: &str, iri: &str) -> bool {
        match &self.target {
            None => self.document.would_take(name, iri),
            Some((target, _)) => target.would_take(name, iri),
        }
    }

    /// Whether `document` still has the prefixes that this was written with.
    pub(super) fn fits(&self, document: &Document) -> bool {
        self.target.is_some() || Arc::ptr_eq(self.document.pen.prefixes(), document.pen.prefixes())
    }
}
