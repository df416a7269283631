//! The digest of a statement, made from its terms where they lie.
//!
//! Each part of a statement is hashed under a key of its own, and the hashes are combined by XOR. Two statements
//! that differ have a hash that only one of them uses, so they look alike no more often than two texts do. The
//! parts that recur are looked up instead, which leaves little more than the object's text to be hashed.

use oxrdf::vocab::xsd;
use oxrdf::{BaseDirection, GraphNameRef, LiteralRef, NamedOrBlankNodeRef, QuadRef, TermRef};

use super::encoded::push_term;
use super::seen::{Digest, Digester};
use crate::common::text::slot;

const RECENT: usize = 256;
const MAX_RECENT_LENGTH: usize = 256;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    SubjectIri,
    SubjectBlank,
    Predicate,
    ObjectIri,
    ObjectBlank,
    ObjectTriple,
    LexicalForm,
    Datatype,
    Language,
    LanguageLtr,
    LanguageRtl,
    GraphIri,
    GraphBlank,
}

const PARTS: usize = Part::GraphBlank as usize + 1;

#[derive(Clone)]
struct Known {
    part: Part,
    text: String,
    digest: Digest,
}

/// Its clones give the same digests.
#[derive(Clone)]
pub(super) struct StatementDigester {
    digesters: [Digester; PARTS],
    subject: Option<Known>,
    recent: Vec<Option<Known>>,
}

impl StatementDigester {
    pub fn new() -> Self {
        Self {
            digesters: std::array::from_fn(|_| Digester::new()),
            subject: None,
            recent: vec![None; RECENT],
        }
    }

    #[inline]
    pub fn digest(&mut self, quad: &QuadRef<'_>) -> Digest {
        let (part, text) = match quad.subject {
            NamedOrBlankNodeRef::NamedNode(node) => (Part::SubjectIri, node.as_str()),
            NamedOrBlankNodeRef::BlankNode(node) => (Part::SubjectBlank, node.as_str()),
        };
        let subject = recall(&mut self.subject, part, text, &self.digesters);
        let predicate = self.recurring(Part::Predicate, quad.predicate.as_str());
        let triple = subject.with(predicate).with(self.object(&quad.object));
        match quad.graph_name {
            GraphNameRef::DefaultGraph => triple,
            GraphNameRef::NamedNode(name) => {
                triple.with(self.recurring(Part::GraphIri, name.as_str()))
            }
            GraphNameRef::BlankNode(name) => {
                triple.with(self.recurring(Part::GraphBlank, name.as_str()))
            }
        }
    }

    #[inline]
    fn object(&mut self, object: &TermRef<'_>) -> Digest {
        match object {
            TermRef::NamedNode(node) => self.hash(Part::ObjectIri, node.as_str()),
            TermRef::BlankNode(node) => self.hash(Part::ObjectBlank, node.as_str()),
            TermRef::Literal(literal) => self.literal(*literal),
            TermRef::Triple(_) => {
                let mut text = String::new();
                push_term(*object, &mut text);
                self.hash(Part::ObjectTriple, &text)
            }
        }
    }

    #[inline]
    fn literal(&mut self, literal: LiteralRef<'_>) -> Digest {
        let form = self.hash(Part::LexicalForm, literal.value());
        let (part, text) = match (literal.language(), literal.direction()) {
            (Some(tag), None) => (Part::Language, tag),
            (Some(tag), Some(BaseDirection::Ltr)) => (Part::LanguageLtr, tag),
            (Some(tag), Some(BaseDirection::Rtl)) => (Part::LanguageRtl, tag),
            (None, _) if literal.datatype() == xsd::STRING => return form,
            (None, _) => (Part::Datatype, literal.datatype().as_str()),
        };
        form.with(self.recurring(part, text))
    }

    #[inline]
    fn hash(&self, part: Part, text: &str) -> Digest {
        self.digesters[part as usize].digest(text)
    }

    #[inline]
    fn recurring(&mut self, part: Part, text: &str) -> Digest {
        let place = &mut self.recent[slot::of_text(text, RECENT)];
        recall(place, part, text, &self.digesters)
    }
}

#[inline]
fn recall(place: &mut Option<Known>, part: Part, text: &str, digesters: &[Digester]) -> Digest {
    match place {
        Some(known) if known.part == part && known.text == text => known.digest,
        _ => learn(place, part, text, digesters),
    }
}

fn learn(place: &mut Option<Known>, part: Part, text: &str, digesters: &[Digester]) -> Digest {
    let digest = digesters[part as usize].digest(text);
    if text.len() <= MAX_RECENT_LENGTH {
        let mut buffer = place.take().map_or(String::new(), |known| known.text);
        text.clone_into(&mut buffer);
        *place = Some(Known {
            part,
            text: buffer,
            digest,
        });
    }
    digest
}
