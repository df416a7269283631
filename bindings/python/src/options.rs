//! Keyword options as the library's builders.

use std::path::PathBuf;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rdfpush::oxrdf::NamedNode;
use rdfpush::{
    Extract, Format, Limit, Parser, ParserBuilder, ProcessingMode, RdfDirection, Writer,
    WriterBuilder,
};

use crate::contexts::with_context;
use crate::errors::{bad_value, exception, warn};

/// Grammar(text)
///
/// An annotated grammar, compiled once for any number of parses.
#[pyclass(frozen, module = "rdfpush")]
pub struct Grammar(rdfpush::Grammar, String);

#[pymethods]
impl Grammar {
    #[new]
    fn new(py: Python<'_>, text: String) -> PyResult<Self> {
        let grammar = py.detach(|| rdfpush::Grammar::parse(&text));
        let grammar = grammar.map_err(|e| exception(py, &e))?;
        for warning in grammar.warnings() {
            warn(py, warning)?;
        }
        Ok(Self(grammar, text))
    }

    fn __getnewargs__(&self) -> (&str,) {
        (&self.1,)
    }
}

fn find_format(name: &str) -> Option<Format> {
    Format::from_extension(name).or_else(|| Format::from_media_type(name))
}

/// The syntax that a name, an extension or a media type stands for. Web pages count if `pages`.
#[pyfunction]
#[pyo3(signature = (name, *, pages = true))]
pub fn format_name(name: &str, pages: bool) -> Option<&'static str> {
    find_format(name)
        .filter(|format| pages || format.is_writable())
        .map(Format::name)
}

/// The extension of a path, under that of any compression.
#[pyfunction]
pub fn extension(path: PathBuf) -> String {
    rdfpush::files::extension(path)
}

/// One option. What is wrong with its value is said with its name.
pub struct Keyword<'py> {
    pub name: String,
    value: Bound<'py, PyAny>,
}

/// The options that are not `None`.
pub fn keywords<'py>(options: &Bound<'py, PyDict>) -> impl Iterator<Item = Keyword<'py>> {
    let given = options.iter().filter(|(_, value)| !value.is_none());
    given.map(|(name, value)| Keyword {
        name: name.to_string(),
        value,
    })
}

impl<'py> Keyword<'py> {
    pub fn get<T: FromPyObjectOwned<'py>>(&self, expected: &str) -> PyResult<T> {
        self.value.extract().map_err(|_| {
            PyTypeError::new_err(format!(
                "{} must be {expected}, not {:?}",
                self.name, self.value
            ))
        })
    }

    pub fn flag(&self) -> PyResult<bool> {
        self.get("True or False")
    }

    pub fn size(&self) -> PyResult<usize> {
        self.get("a whole number, from 0")
    }

    /// A size, or `math.inf` for no limit.
    pub fn limit(&self) -> PyResult<usize> {
        if self
            .value
            .extract::<f64>()
            .is_ok_and(|number| number == f64::INFINITY)
        {
            return Ok(usize::MAX);
        }
        self.get("a whole number, from 0, or math.inf")
    }

    pub fn text(&self) -> PyResult<String> {
        self.get("a string")
    }

    fn iri(&self) -> PyResult<NamedNode> {
        NamedNode::new(self.text()?)
            .map_err(|_| PyValueError::new_err(format!("{} must be an absolute IRI", self.name)))
    }

    pub fn texts(&self) -> PyResult<Vec<String>> {
        self.value
            .extract()
            .map(|one| vec![one])
            .or_else(|_| self.get("a string, or several"))
    }

    pub fn unknown(&self) -> PyErr {
        PyTypeError::new_err(format!("there is no option {:?} here", self.name))
    }

    pub fn choice<T: Copy>(&self, all: &[T], name: fn(T) -> &'static str) -> PyResult<T> {
        let text = self.text()?;
        let found = all.iter().copied().find(|&choice| name(choice) == text);
        found.ok_or_else(|| {
            let names = Vec::from_iter(all.iter().copied().map(name)).join(", ");
            PyValueError::new_err(format!(
                "{} must be one of {names}, not {text:?}",
                self.name
            ))
        })
    }
}

fn format(options: &Bound<'_, PyDict>) -> PyResult<Option<Format>> {
    let given = keywords(options).find(|option| option.name == "format");
    let read = |option: Keyword<'_>| {
        find_format(&option.text()?).map_or_else(|| option.choice(Format::ALL, Format::name), Ok)
    };
    given.map(read).transpose()
}

/// Refuses any option that is not a parser's.
pub fn parser_builder(options: &Bound<'_, PyDict>) -> PyResult<ParserBuilder> {
    let mut builder = Parser::builder(format(options)?);
    for option in keywords(options) {
        builder = match &*option.name {
            "format" => builder,
            "base" => builder.base_iri(&option.text()?).map_err(bad_value)?,
            "encoding" => builder.encoding(&option.text()?).map_err(bad_value)?,
            "grammar" => builder.grammar(&option.value.cast::<Grammar>()?.get().0),
            "lenient" => builder.lenient(option.flag()?),
            "skip_errors" => builder.skip_errors(option.flag()?),
            "embedded" => builder.embedded(option.flag()?),
            "separate_blank_nodes" => builder.separate_blank_nodes(option.flag()?),
            "statements_as_graphs" => builder.statements_as_graphs(option.flag()?),
            "to_graph" => builder.to_graph(option.iri()?),
            "keep_language_case" => builder.keep_language_case(option.flag()?),
            "xsd_string_as" => builder.xsd_string_as(option.iri()?),
            "blank_node_scope" => builder.blank_node_scope(option.get("a whole number, from 0")?),
            "keep_blank_node_labels" => builder.keep_blank_node_labels(option.flag()?),
            "extract" => builder.extract(match Extract::from_name(&option.text()?) {
                Some(extract) => extract,
                None => option.choice(Extract::ALL, Extract::name)?,
            }),
            "streaming" => builder.streaming(option.flag()?),
            "expand_context" => builder.expand_context(option.text()?.as_bytes()),
            "processing_mode" => {
                builder.processing_mode(option.choice(ProcessingMode::ALL, ProcessingMode::name)?)
            }
            "rdf_direction" => {
                builder.rdf_direction(option.choice(RdfDirection::ALL, RdfDirection::name)?)
            }
            name => {
                let limit = Limit::ALL
                    .iter()
                    .find(|limit| limit.name().replace('-', "_") == name);
                builder.limit(*limit.ok_or_else(|| option.unknown())?, option.limit()?)
            }
        };
    }
    Ok(builder)
}

/// Refuses any option that is not a writer's.
pub fn writer_builder(options: &Bound<'_, PyDict>) -> PyResult<WriterBuilder> {
    let format = format(options)?.unwrap_or(Format::NQuads);
    if !format.is_writable() {
        return Err(PyValueError::new_err(format!(
            "{format} can be read, but not written"
        )));
    }
    let mut builder = Writer::builder(format);
    for option in keywords(options) {
        builder = match &*option.name {
            "format" => builder,
            "grammar" => builder
                .grammar(&option.value.cast::<Grammar>()?.get().0)
                .map_err(|error| exception(options.py(), &error))?,
            "pretty" => builder.pretty(option.flag()?),
            "prefix" => {
                for (name, iri) in option.get::<Vec<(String, String)>>("a mapping of strings")? {
                    builder = builder.prefix(&name, &iri).map_err(bad_value)?;
                }
                builder
            }
            "relative_to" => builder.relative_to(&option.text()?).map_err(bad_value)?,
            "to_context" => with_context(builder, &option.value)?,
            "rdf_id" => builder.rdf_id(option.flag()?),
            "merge_graphs" => builder.merge_graphs(option.flag()?),
            "max_kept_size" => builder.max_kept_size(option.limit()?),
            "max_canonical_work" => builder.max_canonical_work(option.limit()? as u64),
            _ => return Err(option.unknown()),
        };
    }
    Ok(builder)
}
