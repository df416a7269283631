//! Statements in two flat buffers, which are filled while the GIL is released.

use std::ops::{ControlFlow, Range};

use rdfpush::files::Host;
use rdfpush::oxrdf::{BaseDirection, GraphNameRef, QuadRef, TermRef};
use rdfpush::{Locator, Position, Sink};

/// A term, or a part of one. Text is a range of [`Batch::text`].
pub enum Cell {
    Iri(Range<usize>),
    BlankNode(Range<usize>),
    /// The value, and the datatype.
    Typed(Range<usize>, Range<usize>),
    /// The value, and the language.
    Tagged(Range<usize>, Range<usize>, Option<BaseDirection>),
    Plain(Range<usize>),
    /// Its three terms follow.
    Triple,
    DefaultGraph,
}

#[derive(Default)]
pub struct Batch {
    pub text: String,
    pub cells: Vec<Cell>,
    /// One for each statement, if they were asked for.
    pub positions: Option<Vec<Position>>,
}

impl Batch {
    pub fn new(keeps_positions: bool) -> Self {
        Self {
            positions: keeps_positions.then(Vec::new),
            ..Self::default()
        }
    }

    fn keep(&mut self, text: &str) -> Range<usize> {
        let start = self.text.len();
        self.text.push_str(text);
        start..self.text.len()
    }

    #[inline]
    pub fn push(&mut self, term: TermRef<'_>) {
        let cell = match term {
            TermRef::NamedNode(iri) => Cell::Iri(self.keep(iri.as_str())),
            TermRef::BlankNode(node) => Cell::BlankNode(self.keep(node.as_str())),
            TermRef::Literal(literal) => {
                let value = self.keep(literal.value());
                match (literal.language(), literal.datatype()) {
                    (Some(tag), _) => Cell::Tagged(value, self.keep(tag), literal.direction()),
                    (None, rdfpush::oxrdf::vocab::xsd::STRING) => Cell::Plain(value),
                    (None, datatype) => Cell::Typed(value, self.keep(datatype.as_str())),
                }
            }
            TermRef::Triple(triple) => {
                self.cells.push(Cell::Triple);
                self.push(triple.subject.as_ref().into());
                self.push(triple.predicate.as_ref().into());
                return self.push(triple.object.as_ref());
            }
        };
        self.cells.push(cell);
    }

    #[inline]
    pub fn push_quad(&mut self, quad: QuadRef<'_>) {
        self.push(quad.subject.into());
        self.push(quad.predicate.into());
        self.push(quad.object);
        match quad.graph_name {
            GraphNameRef::NamedNode(iri) => self.push(iri.into()),
            GraphNameRef::BlankNode(node) => self.push(node.into()),
            GraphNameRef::DefaultGraph => self.cells.push(Cell::DefaultGraph),
        }
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
        if let Some(positions) = &mut self.positions {
            positions.clear();
        }
    }
}

impl Host for Batch {}

impl Sink for Batch {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.push_quad(quad);
        if let Some(positions) = &mut self.positions {
            positions.push(locator.position());
        }
        ControlFlow::Continue(())
    }
}
