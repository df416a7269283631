//! Statements that wait for the host, or for another thread: all their text in a row, and its lengths.

use oxrdf::vocab::xsd;
use oxrdf::{
    BlankNodeRef, GraphNameRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, Quad, QuadRef,
    TermRef,
};

#[derive(Clone, Copy, Debug)]
enum Object {
    Iri,
    Blank,
    String,
    Typed,
    Tagged,
    /// The whole statement is the next of the `rare` ones.
    Rare,
}

#[derive(Clone, Copy, Debug)]
struct Shape {
    /// Those of the subject, the predicate, the object, its datatype or language, and the graph.
    lengths: [usize; 5],
    object: Object,
    has_blank_subject: bool,
    /// `None` for the default graph.
    has_blank_graph: Option<bool>,
}

/// The place of a statement in [`Packed`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    text: usize,
    shape: usize,
    rare: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Packed {
    text: String,
    shapes: Vec<Shape>,
    rare: Vec<Quad>,
    rare_size: usize,
}

#[cfg(feature = "files")]
impl Packed {
    pub fn with_buffer(mut buffer: Vec<u8>) -> Self {
        buffer.clear();
        Self {
            text: String::from_utf8(buffer).unwrap_or_default(),
            ..Self::default()
        }
    }

    pub fn into_buffer(self) -> Vec<u8> {
        self.text.into_bytes()
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.shapes[..]) + self.rare_size
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = QuadRef<'_>> {
        let mut cursor = Cursor::default();
        std::iter::from_fn(move || self.next(&mut cursor))
    }
}

impl Packed {
    #[inline]
    pub fn ends_at(&self, cursor: Cursor) -> bool {
        cursor.shape == self.shapes.len()
    }

    #[inline]
    pub fn push(&mut self, quad: QuadRef<'_>) {
        let (object, value, suffix) = match quad.object {
            TermRef::NamedNode(node) => (Object::Iri, node.as_str(), ""),
            TermRef::BlankNode(node) => (Object::Blank, node.as_str(), ""),
            TermRef::Literal(literal) => match (literal.language(), literal.datatype()) {
                (None, xsd::STRING) => (Object::String, literal.value(), ""),
                (None, datatype) => (Object::Typed, literal.value(), datatype.as_str()),
                (Some(tag), oxrdf::vocab::rdf::LANG_STRING) => {
                    (Object::Tagged, literal.value(), tag)
                }
                _ => (Object::Rare, "", ""),
            },
            #[allow(unreachable_patterns, reason = "triple terms come with a feature")]
            _ => (Object::Rare, "", ""),
        };
        if let Object::Rare = object {
            self.rare_size += size_of::<Quad>() + quad.to_string().len();
            self.rare.push(quad.into_owned());
        }
        let subject = match quad.subject {
            NamedOrBlankNodeRef::NamedNode(node) => node.as_str(),
            NamedOrBlankNodeRef::BlankNode(node) => node.as_str(),
        };
        let (graph, has_blank_graph) = match quad.graph_name {
            GraphNameRef::DefaultGraph => ("", None),
            GraphNameRef::NamedNode(node) => (node.as_str(), Some(false)),
            GraphNameRef::BlankNode(node) => (node.as_str(), Some(true)),
        };
        let texts = [subject, quad.predicate.as_str(), value, suffix, graph];
        for text in texts {
            if !text.is_empty() {
                self.text.push_str(text);
            }
        }
        self.shapes.push(Shape {
            lengths: texts.map(str::len),
            object,
            has_blank_subject: quad.subject.is_blank_node(),
            has_blank_graph,
        });
    }

    /// The statement at `cursor`, which moves past it.
    #[inline]
    pub fn next(&self, cursor: &mut Cursor) -> Option<QuadRef<'_>> {
        let shape = self.shapes.get(cursor.shape)?;
        cursor.shape += 1;
        let mut rest = &self.text[cursor.text..];
        let mut next = |index: usize| {
            let text;
            (text, rest) = rest.split_at(shape.lengths[index]);
            text
        };
        let (subject, predicate, value, suffix, graph) =
            (next(0), next(1), next(2), next(3), next(4));
        cursor.text = self.text.len() - rest.len();
        let (iri, blank) = (NamedNodeRef::new_unchecked, BlankNodeRef::new_unchecked);
        Some(QuadRef {
            object: match shape.object {
                Object::Iri => iri(value).into(),
                Object::Blank => blank(value).into(),
                Object::String => LiteralRef::new_simple_literal(value).into(),
                Object::Typed => LiteralRef::new_typed_literal(value, iri(suffix)).into(),
                Object::Tagged => {
                    LiteralRef::new_language_tagged_literal_unchecked(value, suffix).into()
                }
                Object::Rare => {
                    cursor.rare += 1;
                    return Some(self.rare[cursor.rare - 1].as_ref());
                }
            },
            subject: if shape.has_blank_subject {
                blank(subject).into()
            } else {
                iri(subject).into()
            },
            predicate: iri(predicate),
            graph_name: match shape.has_blank_graph {
                None => GraphNameRef::DefaultGraph,
                Some(true) => blank(graph).into(),
                Some(false) => iri(graph).into(),
            },
        })
    }
}
