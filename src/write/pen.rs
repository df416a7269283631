//! The buffer in which a writer builds its text, with the prefixes and the base that shorten IRIs.
//!
//! The forced inlining in this folder saves 4% of the instructions from Turtle to JSON-LD.

use std::borrow::Cow;
use std::sync::Arc;

use super::piece::Piece;
use super::prefixes::{Prefixes, Recent};
use super::relative::OutputBase;
use crate::common::text::escape::{self, Case};
use crate::common::text::scan::{Block, Hits};

#[derive(Clone, Default)]
pub(super) struct Pen {
    pub text: Vec<u8>,
    prefixes: Arc<Prefixes>,
    recent: Recent,
    pub base: Option<OutputBase>,
    /// Whether RDF/XML is to use `rdf:ID`.
    pub names_by_id: bool,
    /// Whether each prefix has been used. It is empty unless somebody asks.
    pub used: Vec<bool>,
}

impl Pen {
    pub fn prefixes(&self) -> &Arc<Prefixes> {
        &self.prefixes
    }

    pub fn set_prefixes(&mut self, prefixes: Prefixes) {
        self.prefixes = prefixes.into();
        self.recent = Recent::default();
    }

    pub fn add_prefix(&mut self, name: &str, iri: &str) {
        Arc::make_mut(&mut self.prefixes).add(name, iri);
    }

    /// The longest prefix whose length `fits`, by its index, and the rest of the IRI.
    #[inline]
    pub fn split<'i>(
        &mut self,
        iri: &'i str,
        fits: impl Fn(&str, usize) -> bool,
    ) -> Option<(usize, &'i str)> {
        self.prefixes.split(iri, fits, &mut self.recent)
    }

    #[inline]
    pub fn put(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn put_all<const N: usize>(&mut self, texts: [&str; N]) {
        for text in texts {
            self.put(text);
        }
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn put_piece(&mut self, piece: &Piece) {
        piece.append_to(&mut self.text);
    }

    /// Tags are compared without case, and RDF 1.2 writes them in lower case.
    #[inline]
    pub fn put_language(&mut self, tag: &str) {
        self.text
            .extend(tag.bytes().map(|byte| byte.to_ascii_lowercase()));
    }

    /// Puts a prefix's name, with no colon, and tells whether it has one.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn put_prefix(&mut self, index: usize) -> bool {
        if let Some(used) = self.used.get_mut(index) {
            *used = true;
        }
        let start = self.text.len();
        self.prefixes.name(index).append_to(&mut self.text);
        self.text.len() > start
    }

    #[inline]
    pub fn relative<'i>(&self, iri: &'i str) -> Option<Cow<'i, str>> {
        self.base.as_ref()?.reference(iri)
    }

    /// The base, if the document has to declare it.
    pub fn declared_base(&self) -> Option<String> {
        let base = self.base.as_ref().filter(|base| base.is_declared)?;
        Some(base.as_str().into())
    }

    /// Puts the text of a string, escaped as canonical N-Triples has it. JSON reads that too.
    #[inline]
    pub fn put_string(&mut self, text: &str) {
        escape::string(text, in_string, Case::Upper, &mut self.text);
    }
}

/// 0xEF starts U+FFFE and U+FFFF.
#[inline]
pub(super) fn in_string(b: Block) -> Hits {
    b.at_most(0x1F) | b.is(b'"') | b.is(b'\\') | b.is(0x7F) | b.is(0xEF)
}
