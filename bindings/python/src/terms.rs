//! The classes of terms and statements. Their fields are Python objects, so reading one copies nothing.

use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyString, PyTuple, PyType};
use rdfpush::oxrdf::vocab::{rdf, xsd};
use rdfpush::oxrdf::{BaseDirection, LiteralRef};

/// The most that a parser can be told to read. Dropping and comparing are recursive.
const MAX_TRIPLE_DEPTH: usize = 1024;

/// NamedNode(value)
///
/// An IRI.
#[pyclass(frozen, module = "rdfpush")]
pub struct NamedNode {
    #[pyo3(get)]
    pub value: Py<PyString>,
}

/// BlankNode(value)
///
/// A blank node, whose value is its label without `_:`.
#[pyclass(frozen, module = "rdfpush")]
pub struct BlankNode {
    #[pyo3(get)]
    pub value: Py<PyString>,
}

/// Literal(value, datatype=None, language=None, direction=None)
///
/// A literal, whose value is its lexical form. It always has a datatype.
#[pyclass(frozen, module = "rdfpush")]
pub struct Literal {
    #[pyo3(get)]
    pub value: Py<PyString>,
    #[pyo3(get)]
    pub datatype: Py<NamedNode>,
    #[pyo3(get)]
    pub language: Option<Py<PyString>>,
    pub direction: Option<BaseDirection>,
}

/// DefaultGraph()
///
/// The graph name of a statement that has none. It is false, and its value is empty.
#[pyclass(frozen, module = "rdfpush")]
pub struct DefaultGraph;

/// Triple(subject, predicate, object)
///
/// A triple, which in RDF 1.2 may be an object. Its value is its text in N-Triples.
#[pyclass(frozen, module = "rdfpush")]
pub struct Triple {
    #[pyo3(get)]
    pub subject: Py<PyAny>,
    #[pyo3(get)]
    pub predicate: Py<PyAny>,
    #[pyo3(get)]
    pub object: Py<PyAny>,
    depth: usize,
}

/// Quad(subject, predicate, object, graph_name=None)
///
/// A statement. It unpacks into its four terms.
#[pyclass(frozen, module = "rdfpush")]
pub struct Quad {
    #[pyo3(get)]
    pub subject: Py<PyAny>,
    #[pyo3(get)]
    pub predicate: Py<PyAny>,
    #[pyo3(get)]
    pub object: Py<PyAny>,
    #[pyo3(get)]
    pub graph_name: Py<PyAny>,
    /// It is boxed, so that a quad without one stays small.
    pub position: Option<Box<Position>>,
}

/// Where a statement is written. `line` and `column` count from 1, and `byte` from 0.
#[pyclass(frozen, get_all, eq, hash, module = "rdfpush")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    line: u64,
    column: u64,
    byte: u64,
}

#[pymethods]
impl Position {
    fn __repr__(&self) -> String {
        let Self { line, column, byte } = self;
        format!("Position(line={line}, column={column}, byte={byte})")
    }
}

impl From<rdfpush::Position> for Position {
    fn from(at: rdfpush::Position) -> Self {
        Self {
            line: at.line(),
            column: at.column(),
            byte: at.byte(),
        }
    }
}

pub fn direction_name(direction: BaseDirection) -> &'static str {
    match direction {
        BaseDirection::Ltr => "ltr",
        BaseDirection::Rtl => "rtl",
    }
}

pub fn direction_from(name: &str) -> Option<BaseDirection> {
    ([BaseDirection::Ltr, BaseDirection::Rtl].into_iter()).find(|&it| direction_name(it) == name)
}

fn is_node(term: &Bound<'_, PyAny>) -> bool {
    term.is_instance_of::<NamedNode>() || term.is_instance_of::<BlankNode>()
}

fn is_object(term: &Bound<'_, PyAny>) -> bool {
    is_node(term) || term.is_instance_of::<Literal>() || term.is_instance_of::<Triple>()
}

fn placed(term: Bound<'_, PyAny>, fits: bool, place: &str) -> PyResult<Py<PyAny>> {
    if fits {
        Ok(term.unbind())
    } else {
        Err(PyTypeError::new_err(format!(
            "{term:?} cannot be the {place}"
        )))
    }
}

/// Adds what all the classes do alike. `$fields` are the constructor's arguments.
macro_rules! methods {
    ($class:ident, |$this:ident, $py:ident| $fields:expr, $text:expr, { $($own:tt)* }) => {
        impl $class {
            fn fields<'py>(&self, $py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
                let $this = self;
                $fields
            }
        }

        #[pymethods]
        impl $class {
            $($own)*

            fn __str__(&self, $py: Python<'_>) -> PyResult<String> {
                let $this = self;
                Ok($text)
            }

            fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
                let mut fields = Vec::new();
                for field in self.fields(py)? {
                    fields.push(field.repr()?.to_string());
                }
                while fields.pop_if(|last| last == "None").is_some() {}
                Ok(format!("{}({})", stringify!($class), fields.join(", ")))
            }

            fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
                self.fields(py)?.hash()
            }

            fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyTuple>)> {
                Ok((py.get_type::<Self>(), self.fields(py)?))
            }

            fn __richcmp__(&self, other: &Bound<'_, PyAny>, op: CompareOp) -> PyResult<Py<PyAny>> {
                let py = other.py();
                let is_ours = || {
                    is_object(other) || other.is_instance_of::<DefaultGraph>() || other.is_instance_of::<Quad>()
                };
                match (op, other.cast::<Self>()) {
                    (CompareOp::Eq | CompareOp::Ne, Ok(other)) => {
                        Ok(self.fields(py)?.rich_compare(other.get().fields(py)?, op)?.unbind())
                    }
                    (CompareOp::Eq | CompareOp::Ne, _) => Ok(py.NotImplemented()),
                    _ if is_ours() => {
                        op.matches((*self.__str__(py)?).cmp(other.str()?.to_str()?)).into_py_any(py)
                    }
                    _ => Ok(py.NotImplemented()),
                }
            }
        }
    };
}

methods!(
    NamedNode,
    |this, py| (&this.value,).into_pyobject(py),
    format!("<{}>", this.value.bind(py)),
    {
        #[new]
        fn new(value: Py<PyString>) -> Self {
            Self { value }
        }
    }
);

methods!(
    BlankNode,
    |this, py| (&this.value,).into_pyobject(py),
    format!("_:{}", this.value.bind(py)),
    {
        #[new]
        fn new(value: Py<PyString>) -> Self {
            Self { value }
        }
    }
);

methods!(
    DefaultGraph,
    |_this, _py| Ok(PyTuple::empty(_py)),
    String::new(),
    {
        #[new]
        fn new() -> Self {
            Self
        }

        #[getter]
        fn value(&self) -> &'static str {
            ""
        }

        fn __bool__(&self) -> bool {
            false
        }
    }
);

impl Triple {
    /// It loops, since triple terms may nest past Python's limit on recursion.
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        let (mut text, mut triple) = (String::new(), self);
        loop {
            let (subject, predicate) = (triple.subject.bind(py), triple.predicate.bind(py));
            text += &format!("<<( {} {} ", subject.str()?, predicate.str()?);
            let object = triple.object.bind(py);
            match object.cast::<Self>() {
                Ok(inner) => triple = inner.get(),
                Err(_) => {
                    return Ok(text + object.str()?.to_str()? + &" )>>".repeat(self.depth + 1));
                }
            }
        }
    }
}

impl Quad {
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        let mut text = String::new();
        for term in self.fields(py)? {
            if !term.is_instance_of::<DefaultGraph>() {
                text = text + term.str()?.to_str()? + " ";
            }
        }
        Ok(text + ".")
    }
}

impl Literal {
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        let quoted = LiteralRef::new_simple_literal(self.value.to_str(py)?);
        let datatype = self.datatype.get().value.to_str(py)?;
        Ok(match (&self.language, self.direction) {
            (Some(tag), Some(direction)) => {
                format!("{quoted}@{tag}--{}", direction_name(direction))
            }
            (Some(tag), None) => format!("{quoted}@{tag}"),
            (None, _) if datatype == xsd::STRING.as_str() => quoted.to_string(),
            (None, _) => format!("{quoted}^^<{datatype}>"),
        })
    }
}

methods!(
    Literal,
    |this, py| (
        &this.value,
        &this.datatype,
        &this.language,
        this.direction()
    )
        .into_pyobject(py),
    this.text(py)?,
    {
        #[new]
        #[pyo3(signature = (value, datatype=None, language=None, direction=None))]
        fn new(
            py: Python<'_>,
            value: Py<PyString>,
            datatype: Option<Py<NamedNode>>,
            language: Option<&str>,
            direction: Option<&str>,
        ) -> PyResult<Self> {
            let language = language.filter(|tag| !tag.is_empty());
            let implied = match (language, direction.map(direction_from)) {
                (None, None) => xsd::STRING,
                (Some(_), None) => rdf::LANG_STRING,
                (Some(_), Some(Some(_))) => rdf::DIR_LANG_STRING,
                _ => {
                    return Err(PyValueError::new_err(
                        "a direction is 'ltr' or 'rtl', and needs a language",
                    ));
                }
            };
            let datatype = match datatype {
                Some(given)
                    if language.is_some() && given.get().value.bind(py) != implied.as_str() =>
                {
                    let message = format!("the language gives the literal the datatype {implied}");
                    return Err(PyValueError::new_err(message));
                }
                Some(given) => given,
                None => Py::new(
                    py,
                    NamedNode::new(PyString::new(py, implied.as_str()).unbind()),
                )?,
            };
            Ok(Self {
                value,
                datatype,
                language: language.map(|tag| PyString::new(py, &tag.to_ascii_lowercase()).unbind()),
                direction: direction.and_then(direction_from),
            })
        }

        #[getter]
        fn direction(&self) -> Option<&'static str> {
            self.direction.map(direction_name)
        }
    }
);

methods!(
    Triple,
    |this, py| (&this.subject, &this.predicate, &this.object).into_pyobject(py),
    this.text(py)?,
    {
        #[new]
        pub fn new(
            subject: Bound<'_, PyAny>,
            predicate: Bound<'_, PyAny>,
            object: Bound<'_, PyAny>,
        ) -> PyResult<Self> {
            let depth = object
                .cast::<Self>()
                .map_or(0, |inner| inner.get().depth + 1);
            if depth > MAX_TRIPLE_DEPTH {
                let message = format!("triple terms nest more than {MAX_TRIPLE_DEPTH} deep");
                return Err(PyValueError::new_err(message));
            }
            let fits = [
                is_node(&subject),
                predicate.is_instance_of::<NamedNode>(),
                is_object(&object),
            ];
            Ok(Self {
                subject: placed(subject, fits[0], "subject")?,
                predicate: placed(predicate, fits[1], "predicate")?,
                object: placed(object, fits[2], "object")?,
                depth,
            })
        }

        #[getter]
        fn value(&self, py: Python<'_>) -> PyResult<String> {
            self.__str__(py)
        }

        fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
            self.fields(py)?.try_iter()
        }
    }
);

methods!(
    Quad,
    |this, py| (
        &this.subject,
        &this.predicate,
        &this.object,
        &this.graph_name
    )
        .into_pyobject(py),
    this.text(py)?,
    {
        #[new]
        #[pyo3(signature = (subject, predicate, object, graph_name=None))]
        pub fn new(
            subject: Bound<'_, PyAny>,
            predicate: Bound<'_, PyAny>,
            object: Bound<'_, PyAny>,
            graph_name: Option<Bound<'_, PyAny>>,
        ) -> PyResult<Self> {
            let graph_name =
                graph_name.map_or_else(|| DefaultGraph.into_bound_py_any(subject.py()), Ok)?;
            let fits = is_node(&graph_name) || graph_name.is_instance_of::<DefaultGraph>();
            let Triple {
                subject,
                predicate,
                object,
                ..
            } = Triple::new(subject, predicate, object)?;
            Ok(Self {
                subject,
                predicate,
                object,
                graph_name: placed(graph_name, fits, "graph name")?,
                position: None,
            })
        }

        /// Where it is written, if it was read with `positions=True`.
        #[getter]
        fn position(&self) -> Option<Position> {
            self.position.as_deref().copied()
        }

        fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
            self.fields(py)?.try_iter()
        }
    }
);
