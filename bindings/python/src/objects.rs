//! Turns a batch into Python objects, and shares those of terms that come again.

use std::hash::BuildHasher;
use std::slice;

use hashbrown::DefaultHashBuilder;
use pyo3::prelude::*;
use pyo3::types::PyString;
use rdfpush::oxrdf::vocab::{rdf, xsd};

use crate::batch::{Batch, Cell};
use crate::terms::{BlankNode, DefaultGraph, Literal, NamedNode, Position, Quad, Triple};

/// Longer text is not kept, which bounds the memory.
const MAX_CACHED_LENGTH: usize = 512;

/// Each text has one slot, and takes it from whatever was there.
struct Cache<T> {
    slots: Vec<Option<(Py<PyString>, Py<T>)>>,
    hasher: DefaultHashBuilder,
}

impl<T> Cache<T> {
    fn new(size: usize) -> Self {
        Self {
            slots: (0..size.next_power_of_two()).map(|_| None).collect(),
            hasher: DefaultHashBuilder::default(),
        }
    }

    #[inline]
    fn get(
        &mut self,
        py: Python<'_>,
        text: &str,
        make: impl FnOnce(Py<PyString>) -> PyResult<Py<T>>,
    ) -> PyResult<Py<T>> {
        let index = self.hasher.hash_one(text) as usize & (self.slots.len() - 1);
        if let Some((key, object)) = &self.slots[index]
            && key.to_str(py)? == text
        {
            return Ok(object.clone_ref(py));
        }
        let key = PyString::new(py, text).unbind();
        let object = make(key.clone_ref(py))?;
        if text.len() <= MAX_CACHED_LENGTH
            && let Some((key, object)) = self.slots[index].replace((key, object.clone_ref(py)))
        {
            key.drop_ref(py);
            object.drop_ref(py);
        }
        Ok(object)
    }
}

pub struct Objects {
    iris: Cache<NamedNode>,
    blank_nodes: Cache<BlankNode>,
    tags: Cache<PyString>,
    /// The datatypes of a plain string, of one with a language, and of one with a direction too.
    strings: [Py<NamedNode>; 3],
    default_graph: Py<PyAny>,
}

impl Objects {
    /// It remembers about `size` IRIs.
    pub fn new(py: Python<'_>, size: usize) -> PyResult<Self> {
        let [plain, tagged, directed] =
            [xsd::STRING, rdf::LANG_STRING, rdf::DIR_LANG_STRING].map(|iri| {
                let value = PyString::new(py, iri.as_str()).unbind();
                Py::new(py, NamedNode { value })
            });
        Ok(Self {
            iris: Cache::new(size),
            blank_nodes: Cache::new(size / 16),
            tags: Cache::new(size / 16),
            strings: [plain?, tagged?, directed?],
            default_graph: Py::new(py, DefaultGraph)?.into_any(),
        })
    }

    /// Empties a batch of statements.
    pub fn quads(&mut self, py: Python<'_>, batch: &mut Batch) -> PyResult<Vec<Py<Quad>>> {
        let mut quads = Vec::with_capacity(batch.cells.len() / 4);
        let mut cells = batch.cells.iter();
        let mut positions = batch.positions.as_deref().unwrap_or_default().iter();
        while cells.len() > 0 {
            let mut next = || self.term(py, &batch.text, &mut cells);
            let quad = Quad {
                subject: next()?,
                predicate: next()?,
                object: next()?,
                graph_name: next()?,
                position: positions.next().map(|&at| Box::new(Position::from(at))),
            };
            quads.push(Py::new(py, quad)?);
        }
        batch.clear();
        Ok(quads)
    }

    fn iri(&mut self, py: Python<'_>, text: &str) -> PyResult<Py<NamedNode>> {
        self.iris
            .get(py, text, |value| Py::new(py, NamedNode { value }))
    }

    /// Takes the next term's cells.
    pub fn term(
        &mut self,
        py: Python<'_>,
        text: &str,
        cells: &mut slice::Iter<'_, Cell>,
    ) -> PyResult<Py<PyAny>> {
        let (value, datatype, language, direction) = match cells.next() {
            None | Some(Cell::DefaultGraph) => return Ok(self.default_graph.clone_ref(py)),
            Some(Cell::Iri(iri)) => return Ok(self.iri(py, &text[iri.clone()])?.into_any()),
            Some(Cell::BlankNode(label)) => {
                let make = |value| Py::new(py, BlankNode { value });
                return Ok(self
                    .blank_nodes
                    .get(py, &text[label.clone()], make)?
                    .into_any());
            }
            Some(Cell::Triple) => {
                let mut next = || self.term(py, text, cells).map(|term| term.into_bound(py));
                return Ok(Py::new(py, Triple::new(next()?, next()?, next()?)?)?.into_any());
            }
            Some(Cell::Plain(value)) => (value, self.strings[0].clone_ref(py), None, None),
            Some(Cell::Typed(value, iri)) => (value, self.iri(py, &text[iri.clone()])?, None, None),
            Some(Cell::Tagged(value, tag, direction)) => {
                let datatype = self.strings[1 + usize::from(direction.is_some())].clone_ref(py);
                let tag = self.tags.get(py, &text[tag.clone()], Ok)?;
                (value, datatype, Some(tag), *direction)
            }
        };
        let literal = Literal {
            value: PyString::new(py, &text[value.clone()]).unbind(),
            datatype,
            language,
            direction,
        };
        Ok(Py::new(py, literal)?.into_any())
    }
}
