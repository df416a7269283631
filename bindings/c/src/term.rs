//! Statements in the shape that C reads, borrowing the parser's text.

use std::ffi::c_char;
use std::{iter, ptr};

use rdfpush::oxrdf::{BaseDirection, GraphNameRef, QuadRef, TermRef, TripleRef};

/// Borrowed UTF-8 text. It does not end with NUL, and a literal may hold NUL. The library never
/// gives NULL for `data`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Text {
    /// The first byte.
    pub data: *const c_char,
    /// The number of bytes.
    pub length: usize,
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self {
            // An empty Rust string may dangle, which C's string functions do not allow.
            data: if text.is_empty() {
                c"".as_ptr()
            } else {
                text.as_ptr().cast()
            },
            length: text.len(),
        }
    }
}

/// What a term is.
#[repr(i32)]
#[derive(Clone, Copy)]
pub enum TermKind {
    RdfpushIri = 1,
    RdfpushBlankNode = 2,
    RdfpushLiteral = 3,
    RdfpushTripleTerm = 4,
}

/// The base direction of a literal.
#[repr(i32)]
#[derive(Clone, Copy)]
pub enum Direction {
    RdfpushNoDirection = 0,
    RdfpushLtr = 1,
    RdfpushRtl = 2,
}

/// An RDF term. Text that does not apply to its kind is empty.
#[repr(C)]
pub struct Term {
    /// What it is.
    pub kind: TermKind,
    /// A literal's base direction.
    pub direction: Direction,
    /// The IRI, the blank node's label without "_:", or the literal's lexical form.
    pub value: Text,
    /// A literal's datatype IRI. Every literal has one.
    pub datatype: Text,
    /// A literal's language tag, if it has one.
    pub language: Text,
    /// A triple term's parts, or NULL for other kinds.
    pub triple: *const Statement,
}

/// A statement, or the parts of a triple term.
#[repr(C)]
pub struct Statement {
    /// An IRI or a blank node.
    pub subject: *const Term,
    /// An IRI.
    pub predicate: *const Term,
    /// A term of any kind.
    pub object: *const Term,
    /// The graph's name. NULL in the default graph and in a triple term.
    pub graph: *const Term,
}

impl Term {
    /// A triple term is left for [`Layout`] to link to its parts.
    fn new(term: TermRef<'_>) -> Self {
        let plain = |kind, value: &str| Self {
            kind,
            direction: Direction::RdfpushNoDirection,
            value: value.into(),
            datatype: "".into(),
            language: "".into(),
            triple: ptr::null(),
        };
        match term {
            TermRef::NamedNode(node) => plain(TermKind::RdfpushIri, node.as_str()),
            TermRef::BlankNode(node) => plain(TermKind::RdfpushBlankNode, node.as_str()),
            TermRef::Triple(_) => plain(TermKind::RdfpushTripleTerm, ""),
            TermRef::Literal(literal) => Self {
                direction: match literal.direction() {
                    None => Direction::RdfpushNoDirection,
                    Some(BaseDirection::Ltr) => Direction::RdfpushLtr,
                    Some(BaseDirection::Rtl) => Direction::RdfpushRtl,
                },
                datatype: literal.datatype().as_str().into(),
                language: literal.language().unwrap_or("").into(),
                ..plain(TermKind::RdfpushLiteral, literal.value())
            },
        }
    }
}

/// Reused room for one statement and the chain of triple terms in its object.
#[derive(Default)]
pub(crate) struct Layout {
    terms: Vec<Term>,
    statements: Vec<Statement>,
}

impl Layout {
    /// The result is valid while `quad` is, and until the next call.
    pub fn place(&mut self, quad: QuadRef<'_>) -> *const Statement {
        self.terms.clear();
        self.statements.clear();
        let chain = iter::successors(Some(TripleRef::from(quad)), |triple| match triple.object {
            TermRef::Triple(inner) => Some(inner.as_ref()),
            _ => None,
        });
        for triple in chain {
            let parts = [
                triple.subject.into(),
                triple.predicate.into(),
                triple.object,
            ];
            self.terms.extend(parts.map(Term::new));
        }
        let depth = self.terms.len() / 3;
        self.terms.extend(match quad.graph_name {
            GraphNameRef::NamedNode(node) => Some(Term::new(node.into())),
            GraphNameRef::BlankNode(node) => Some(Term::new(node.into())),
            GraphNameRef::DefaultGraph => None,
        });

        // Pointers are taken only now that neither vector will move.
        self.statements.reserve(depth);
        let (terms, statements) = (self.terms.as_mut_ptr(), self.statements.as_mut_ptr());
        for level in 0..depth {
            let object = terms.wrapping_add(3 * level + 2);
            if level + 1 < depth {
                // SAFETY: there are three terms for each level.
                unsafe { (*object).triple = statements.wrapping_add(level + 1) };
            }
            self.statements.push(Statement {
                subject: terms.wrapping_add(3 * level),
                predicate: terms.wrapping_add(3 * level + 1),
                object,
                graph: if level == 0 && !quad.graph_name.is_default_graph() {
                    terms.wrapping_add(3 * depth)
                } else {
                    ptr::null()
                },
            });
        }
        statements
    }
}
