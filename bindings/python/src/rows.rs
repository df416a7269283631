//! The rows of a record batch as statements again.

use std::io::Write;

use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch};
use rdfpush::oxrdf::{self, TermRef};
use rdfpush::{Code, Format, Limit, Parser, Writer};
use rdfpush_terms::{Refusal, Statement, Term};

use crate::columns::NAMES;
use crate::terms::direction_from;

pub type Row<'a> = [Option<&'a str>; 7];

fn refusal(message: String) -> Refusal {
    Refusal {
        code: Code::Inexpressible,
        message,
        error: None,
    }
}

/// Each library has its own favourite among Arrow's types of text.
fn texts(array: &dyn Array) -> Option<Vec<Option<&str>>> {
    if array.logical_null_count() == array.len() {
        return Some(vec![None; array.len()]);
    }
    if let Some(dictionary) = array.as_any_dictionary_opt() {
        let (values, keys) = (texts(dictionary.values())?, dictionary.normalized_keys());
        let value = |(row, key): (usize, usize)| values[key].filter(|_| array.is_valid(row));
        return Some(keys.into_iter().enumerate().map(value).collect());
    }
    array
        .as_string_opt::<i32>()
        .map(|it| it.iter().collect())
        .or_else(|| Some(array.as_string_opt::<i64>()?.iter().collect()))
        .or_else(|| Some(array.as_string_view_opt()?.iter().collect()))
}

/// An `Err` says what is wrong with the columns. All must be there, as one that had been dropped
/// or misspelt would change the statements in silence.
pub fn rows(batch: &RecordBatch) -> Result<impl Iterator<Item = Row<'_>>, String> {
    let column = |name: &str| {
        let array = batch
            .column_by_name(name)
            .ok_or(format!("the table has no column {name:?}"))?;
        texts(array).ok_or(format!(
            "the column {name:?} holds {}, not text",
            array.data_type()
        ))
    };
    let columns = NAMES
        .into_iter()
        .map(column)
        .collect::<Result<Vec<_>, _>>()?;
    Ok((0..batch.num_rows()).map(move |row| std::array::from_fn(|index| columns[index][row])))
}

fn node(text: Option<&str>) -> Term<'_> {
    match text {
        Some(text) => text
            .strip_prefix("_:")
            .map_or(Term::Iri(text), Term::blank_node),
        None => Term::Other("null"),
    }
}

fn flat(term: TermRef<'_>) -> Term<'_> {
    match term {
        TermRef::NamedNode(iri) => Term::Iri(iri.as_str()),
        TermRef::BlankNode(node) => Term::blank_node(node.as_str()),
        TermRef::Literal(it) => {
            let language = it.language().unwrap_or_default();
            Term::literal(
                it.value(),
                Some(it.datatype().as_str()),
                language,
                it.direction(),
            )
        }
        TermRef::Triple(_) => Term::Other("a triple"),
    }
}

fn triple_term(text: &str) -> Result<oxrdf::Term, Refusal> {
    let builder = Parser::builder(Format::NTriples).limit(Limit::TripleDepth, usize::MAX);
    let mut parser = builder.check_iris(false).check_language_tags(false).build();
    parser.feed(format!("<a:s> <a:p> {text} .").as_bytes())?;
    parser.finish()?;
    let mut objects = parser.triples().map(|triple| triple.object);
    match (objects.next(), objects.next()) {
        (Some(term @ oxrdf::Term::Triple(_)), None) => Ok(term),
        _ => Err(refusal("the object is not one triple term".into())),
    }
}

pub fn write(row: Row<'_>, writer: &mut Writer<impl Write>) -> Result<(), Refusal> {
    let [subject, predicate, object, kind, datatype, language, graph] = row;
    let parsed;
    let graph = graph.map(|name| node(Some(name)));
    let mut statement = Statement::new(graph, [node(subject), node(predicate)]);
    let object = match (kind.unwrap_or("null"), object) {
        (_, None) => node(None),
        ("iri", Some(iri)) => Term::Iri(iri),
        ("blank", Some(label)) => Term::blank_node(label.strip_prefix("_:").unwrap_or(label)),
        ("literal", Some(value)) => {
            let language = language.unwrap_or_default();
            let directed = language
                .split_once("--")
                .and_then(|(tag, way)| Some((tag, Some(direction_from(way)?))));
            let (tag, direction) = directed.unwrap_or((language, None));
            Term::literal(value, datatype, tag, direction)
        }
        ("triple", Some(text)) => {
            parsed = triple_term(text)?;
            let mut term = parsed.as_ref();
            while let TermRef::Triple(triple) = term {
                let subject = flat(triple.subject.as_ref().into());
                statement.nest([subject, Term::Iri(triple.predicate.as_str())])?;
                term = triple.object.as_ref();
            }
            flat(term)
        }
        (kind, _) => {
            return Err(refusal(format!(
                "the object_kind is {kind:?}, not iri, blank, literal or triple"
            )));
        }
    };
    statement.write(&object, writer)
}
