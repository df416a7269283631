//! Statements as Arrow record batches. Nothing here needs Python.

use std::collections::VecDeque;
use std::fmt::Write as _;
use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock};

use arrow_array::builder::{ArrayBuilder, StringBuilder};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use rdfpush::files::Host;
use rdfpush::oxrdf::{GraphNameRef, QuadRef, TermRef};
use rdfpush::{Locator, Sink};

pub const NAMES: [&str; 7] = [
    "subject",
    "predicate",
    "object",
    "object_kind",
    "datatype",
    "language",
    "graph",
];

/// The columns before this one are never null.
const FIRST_NULLABLE: usize = 4;
const MAX_ROWS: usize = 64 << 10;
/// For one column, whose offsets have 32 bits.
const MAX_BYTES: usize = 32 << 20;

pub static SCHEMA: LazyLock<SchemaRef> = LazyLock::new(|| {
    let field = |(index, name)| Field::new(name, DataType::Utf8, index >= FIRST_NULLABLE);
    Schema::new(Vec::from_iter(NAMES.into_iter().enumerate().map(field))).into()
});

/// A sink that cuts what it gets into batches.
#[derive(Default)]
pub struct Columns {
    builders: [StringBuilder; 7],
    full: VecDeque<Result<RecordBatch, ArrowError>>,
}

impl Columns {
    /// The next batch that has been cut.
    pub fn pop(&mut self) -> Option<Result<RecordBatch, ArrowError>> {
        self.full.pop_front()
    }

    /// Ends the batch that is being filled, unless it is empty. Call it at the end of the input.
    pub fn cut(&mut self) {
        if !self.builders[0].is_empty() {
            let arrays = self
                .builders
                .iter_mut()
                .map(|column| Arc::new(column.finish()) as ArrayRef);
            self.full
                .push_back(RecordBatch::try_new(SCHEMA.clone(), arrays.collect()));
        }
    }
}

/// Gives the term's kind. No IRI starts with `_:`, so a node's text tells its kind too.
#[inline]
fn append(column: &mut StringBuilder, term: TermRef<'_>) -> &'static str {
    // What is written to a builder starts its next value, and cannot fail.
    let (text, kind) = match term {
        TermRef::NamedNode(iri) => (iri.as_str(), "iri"),
        TermRef::Literal(literal) => (literal.value(), "literal"),
        TermRef::BlankNode(node) => {
            let _ = column.write_str("_:");
            (node.as_str(), "blank")
        }
        TermRef::Triple(triple) => {
            let _ = write!(column, "<<( {triple} )>>");
            ("", "triple")
        }
    };
    column.append_value(text);
    kind
}

impl Host for Columns {}

impl Sink for Columns {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        let [subject, predicate, object, kind, datatype, language, graph] = &mut self.builders;
        append(subject, quad.subject.into());
        predicate.append_value(quad.predicate.as_str());
        kind.append_value(append(object, quad.object));
        if let TermRef::Literal(literal) = quad.object {
            datatype.append_value(literal.datatype().as_str());
            match (literal.language(), literal.direction()) {
                (Some(tag), Some(direction)) => {
                    language.append_value(format!("{tag}--{direction}"))
                }
                (tag, _) => language.append_option(tag),
            }
        } else {
            datatype.append_null();
            language.append_null();
        }
        match quad.graph_name {
            GraphNameRef::NamedNode(iri) => graph.append_value(iri.as_str()),
            GraphNameRef::BlankNode(node) => _ = append(graph, node.into()),
            GraphNameRef::DefaultGraph => graph.append_null(),
        }
        if subject.len() == MAX_ROWS
            || self
                .builders
                .iter()
                .any(|it| it.values_slice().len() > MAX_BYTES)
        {
            self.cut();
        }
        ControlFlow::Continue(())
    }
}
