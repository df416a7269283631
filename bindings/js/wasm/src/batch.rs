//! What one call hands to JavaScript: one text, and integers that say how to cut it up.
//! Crossing the boundary costs more than parsing a statement, so it is crossed once a call.
//! `src/batch.ts` is the reader.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use rdfpush::oxrdf::{BaseDirection, GraphNameRef, QuadRef, TermRef, TripleRef};
use rdfpush::{Error, Position, Severity};

/// What the next integers are. A string is one integer, its length in UTF-16 code units.
#[derive(Clone, Copy)]
pub enum Tag {
    Quad,
    Prefix,
    Fault,
    Value,
    /// Where the quad before it is written.
    Position,
    NamedNode,
    BlankNode,
    Literal,
    LanguageString,
    TripleTerm,
    DefaultGraph,
    /// This plus n stands for the batch's nth named node.
    Seen,
}

/// Where a named node is in the text, and which one it is.
struct Seen {
    start: usize,
    end: usize,
    index: u32,
}

#[derive(Default)]
pub struct Batch {
    pub text: String,
    pub codes: Vec<u32>,
    seen: HashTable<Seen>,
    hasher: DefaultHashBuilder,
}

impl Batch {
    pub fn clear(&mut self) {
        self.text.clear();
        self.codes.clear();
        self.seen.clear();
    }

    pub fn quad(&mut self, quad: QuadRef<'_>) {
        self.tag(Tag::Quad);
        self.triple(quad.into());
        match quad.graph_name {
            GraphNameRef::NamedNode(node) => self.term(node.into()),
            GraphNameRef::BlankNode(node) => self.term(node.into()),
            GraphNameRef::DefaultGraph => self.tag(Tag::DefaultGraph),
        }
    }

    pub fn prefix(&mut self, name: &str, iri: &str) {
        self.tag(Tag::Prefix);
        self.string(name);
        self.named_node(iri);
    }

    pub fn fault(&mut self, error: &Error) {
        self.tag(Tag::Fault);
        self.string(error.code().name());
        self.string(match error.severity() {
            Severity::Fatal => "fatal",
            Severity::Skipped => "skipped",
            _ => "warning",
        });
        self.string(error.message());
        self.string(error.needed_context().unwrap_or_default());
        self.string(error.hint().unwrap_or_default());
        self.string(error.spec_code().unwrap_or_default());
        self.numbers(error.position());
    }

    pub fn position(&mut self, position: Position) {
        self.tag(Tag::Position);
        self.numbers(position);
    }

    fn numbers(&mut self, position: Position) {
        for number in numbers(position) {
            self.string(&number);
        }
    }

    /// A part of the answer to a question.
    pub fn value(&mut self, value: &str) {
        self.tag(Tag::Value);
        self.string(value);
    }

    fn triple(&mut self, triple: TripleRef<'_>) {
        self.term(triple.subject.into());
        self.named_node(triple.predicate.as_str());
        self.term(triple.object);
    }

    fn term(&mut self, term: TermRef<'_>) {
        match term {
            TermRef::NamedNode(node) => self.named_node(node.as_str()),
            TermRef::BlankNode(node) => {
                self.tag(Tag::BlankNode);
                self.string(node.as_str());
            }
            TermRef::Literal(literal) => {
                if let Some(language) = literal.language() {
                    self.tag(Tag::LanguageString);
                    self.string(literal.value());
                    self.string(language);
                    self.string(match literal.direction() {
                        Some(BaseDirection::Ltr) => "ltr",
                        Some(BaseDirection::Rtl) => "rtl",
                        None => "",
                    });
                } else {
                    self.tag(Tag::Literal);
                    self.string(literal.value());
                    self.named_node(literal.datatype().as_str());
                }
            }
            TermRef::Triple(triple) => {
                self.tag(Tag::TripleTerm);
                self.triple(triple.as_ref());
            }
        }
    }

    fn named_node(&mut self, iri: &str) {
        let hash = self.hasher.hash_one(iri.as_bytes());
        let bytes = |seen: &Seen| &self.text.as_bytes()[seen.start..seen.end];
        if let Some(seen) = self.seen.find(hash, |seen| bytes(seen) == iri.as_bytes()) {
            self.codes.push(Tag::Seen as u32 + seen.index);
            return;
        }
        let seen = Seen {
            start: self.text.len(),
            end: self.text.len() + iri.len(),
            index: self.seen.len() as u32,
        };
        self.seen
            .insert_unique(hash, seen, |seen| self.hasher.hash_one(bytes(seen)));
        self.tag(Tag::NamedNode);
        self.string(iri);
    }

    fn tag(&mut self, tag: Tag) {
        self.codes.push(tag as u32);
    }

    fn string(&mut self, string: &str) {
        let units = if string.is_ascii() {
            string.len()
        } else {
            string.chars().map(char::len_utf16).sum()
        };
        self.codes.push(units as u32);
        self.text.push_str(string);
    }
}

/// Byte, line and column, as text because they may pass 32 bits.
pub fn numbers(position: Position) -> [String; 3] {
    [position.byte(), position.line(), position.column()].map(|number| number.to_string())
}
