//! Statements that C has put together, in which any field may be wrong.

use rdfpush::Writer;
use rdfpush::oxrdf::BaseDirection;
use rdfpush_terms as checked;

use crate::error::Fault;
use crate::handle::byte_argument;
use crate::term::{Direction, Statement, Term, TermKind, Text};

pub(crate) unsafe fn text_argument<'a>(text: Text, what: &str) -> Result<&'a str, Fault> {
    str::from_utf8(unsafe { byte_argument(text.data.cast(), text.length, what) }?)
        .map_err(|_| Fault::bad_argument(&format!("the {what} is not UTF-8")))
}

/// Reads the field as an integer, because C lets an enum hold any.
unsafe fn kind(term: *const Term, place: &str) -> Result<TermKind, Fault> {
    use TermKind::*;
    if term.is_null() {
        return Err(Fault::bad_argument(&format!("the {place} is NULL")));
    }
    let kind = unsafe { (&raw const (*term).kind).cast::<i32>().read() };
    [
        RdfpushIri,
        RdfpushBlankNode,
        RdfpushLiteral,
        RdfpushTripleTerm,
    ]
    .into_iter()
    .find(|&known| known as i32 == kind)
    .ok_or_else(|| Fault::bad_argument(&format!("the {place} has the unknown kind {kind}")))
}

unsafe fn direction(term: *const Term) -> Result<Option<BaseDirection>, Fault> {
    match unsafe { (&raw const (*term).direction).cast::<i32>().read() } {
        value if value == Direction::RdfpushNoDirection as i32 => Ok(None),
        value if value == Direction::RdfpushLtr as i32 => Ok(Some(BaseDirection::Ltr)),
        value if value == Direction::RdfpushRtl as i32 => Ok(Some(BaseDirection::Rtl)),
        value => Err(Fault::bad_argument(&format!("{value} is not a direction"))),
    }
}

/// Reads only the fields that the term's kind has.
unsafe fn term<'a>(term: *const Term, place: &str) -> Result<checked::Term<'a>, Fault> {
    unsafe {
        let value = || text_argument((*term).value, place);
        Ok(match kind(term, place)? {
            TermKind::RdfpushIri => checked::Term::Iri(value()?),
            TermKind::RdfpushBlankNode => checked::Term::blank_node(value()?),
            TermKind::RdfpushLiteral => checked::Term::literal(
                value()?,
                Some(text_argument((*term).datatype, "datatype")?).filter(|iri| !iri.is_empty()),
                text_argument((*term).language, "language tag")?,
                direction(term)?,
            ),
            TermKind::RdfpushTripleTerm => checked::Term::Other("a triple term"),
        })
    }
}

pub(crate) unsafe fn write(
    statement: *const Statement,
    writer: &mut Writer<impl std::io::Write>,
) -> Result<(), Fault> {
    unsafe {
        let parts = |statement: *const Statement, what: &str| {
            statement
                .as_ref()
                .ok_or_else(|| Fault::bad_argument(&format!("the {what} is NULL")))
        };
        let head = |parts: &Statement| -> Result<_, Fault> {
            let subject = term(parts.subject, "subject")?;
            Ok([subject, term(parts.predicate, "predicate")?])
        };
        let mut level = parts(statement, "statement")?;
        let graph = (!level.graph.is_null()).then(|| term(level.graph, "graph name"));
        let mut whole = checked::Statement::new(graph.transpose()?, head(level)?);
        while let TermKind::RdfpushTripleTerm = kind(level.object, "object")? {
            level = parts((*level.object).triple, "triple of a triple term")?;
            if !level.graph.is_null() {
                return Err(Fault::bad_argument("a triple term has a graph name"));
            }
            whole.nest(head(level)?)?;
        }
        Ok(whole.write(&term(level.object, "object")?, writer)?)
    }
}
