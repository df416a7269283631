//! Notices the profiles of a CIM model that are read with different bases, and so do not join.
//!
//! Each profile refers to the objects of the others as `#id`, which means another IRI in each file. The start of
//! each XML document is searched for such names, which is cheap and finds the usual case.

use std::collections::HashMap;

use memchr::memmem;

use super::layer::warning;
use super::names::extension;
use crate::common::error::Excerpt;
use crate::{Code, Error};

const SAMPLE_SIZE: usize = 256 << 10;
const MAX_DOCUMENTS: usize = 32;

#[derive(Default)]
pub(super) struct Profiles {
    /// Those of the documents that have been sampled. The last is the one at hand if `is_sampling`.
    names: Vec<String>,
    is_sampling: bool,
    sample: Vec<u8>,
    /// The document that has each `rdf:ID`, and the first that refers to one that it lacks.
    declared: HashMap<Vec<u8>, usize>,
    wanted: HashMap<Vec<u8>, usize>,
    has_warned: bool,
}

/// The values that follow `mark`, if they look like the generated names of CIM and not like `#me`.
fn values<'s>(sample: &'s [u8], mark: &'static str) -> impl Iterator<Item = &'s [u8]> {
    memmem::find_iter(sample, mark).filter_map(|at| {
        let rest = &sample[at + mark.len()..];
        let value = &rest[..memchr::memchr(b'"', rest)?];
        let is_generated = value.starts_with(b"_") || value.len() >= 32;
        (is_generated && value.len() < 128).then_some(value)
    })
}

impl Profiles {
    pub fn start(&mut self, name: &str) {
        self.sample.clear();
        self.is_sampling = !self.has_warned
            && self.names.len() < MAX_DOCUMENTS
            && matches!(&*extension(name), "xml" | "rdf");
        if self.is_sampling {
            self.names.push(name.into());
        }
    }

    pub fn sample(&mut self, bytes: &[u8]) {
        if self.is_sampling {
            let room = SAMPLE_SIZE - self.sample.len();
            self.sample
                .extend_from_slice(&bytes[..room.min(bytes.len())]);
        }
    }

    pub fn end(&mut self) -> Option<Error> {
        if !self.is_sampling || memmem::find(&self.sample, b"xml:base").is_some() {
            return None;
        }
        let (this, mut found) = (self.names.len() - 1, None);
        for id in values(&self.sample, ":ID=\"") {
            self.declared.insert(id.into(), this);
            found = found.or(self.wanted.get(id).map(|&other| (id, other, this)));
        }
        // A reference may be to a later part of its own document, but not an `rdf:about`.
        let is_whole = self.sample.len() < SAMPLE_SIZE;
        let references = values(&self.sample, ":resource=\"#").filter(|_| is_whole);
        for id in values(&self.sample, ":about=\"#").chain(references) {
            match self.declared.get(id) {
                Some(&other) if other != this => found = found.or(Some((id, this, other))),
                Some(_) => {}
                None => drop(self.wanted.insert(id.into(), this)),
            }
        }
        let (id, from, to) = found?;
        self.has_warned = true;
        let (id, other) = (String::from_utf8_lossy(id), Excerpt(&self.names[to]));
        let message = format!(
            "#{} seems to mean an rdf:ID of {other}, but each document has its own base, so they do not join",
            Excerpt(&id)
        );
        let warning =
            warning(Code::SeparateBases, message).with_hint("give them one with `base:IRI`");
        Some(warning.in_input(&self.names[from], None))
    }
}
