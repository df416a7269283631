//! Literals that do not fit their datatypes.

use json_event_parser::SliceJsonParser;
use oxrdf::LiteralRef;
use oxrdf::vocab::{rdf, xsd};
use quick_xml::NsReader;
use quick_xml::events::Event;
use quick_xml::name::ResolveResult;

use super::Finding;
use super::vocabulary::{XSD, check_datatype};
use crate::Code;
use crate::common::error::Excerpt;
use crate::common::xsd::datatype::Datatype;
use crate::common::xsd::fault::Fault;
use crate::common::xsd::strings;

const RDF_JSON: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON";

/// Types that are often given each other's values. In each list, a later one takes more of them.
const KINDRED: [&[&str]; 3] = [
    &["gYear", "gYearMonth", "date", "dateTime", "time"],
    &["integer", "decimal", "double"],
    &["duration"],
];

#[inline]
pub(super) fn check_literal(literal: LiteralRef<'_>) -> Option<Finding> {
    let (text, datatype) = (literal.value(), literal.datatype());
    let (prefix, name) = if datatype == xsd::STRING {
        if strings::is_string(text) {
            return None;
        }
        ("xsd", "string")
    } else if let Some(name) = datatype.as_str().strip_prefix(XSD.namespace) {
        match fits(name, text) {
            Some(true) => return None,
            Some(false) => ("xsd", name),
            None => return check_datatype(name),
        }
    } else if datatype == rdf::XML_LITERAL && !is_xml(text) {
        ("rdf", "XMLLiteral")
    } else if datatype.as_str() == RDF_JSON && !is_json(text) {
        ("rdf", "JSON")
    } else {
        return None;
    };
    Some(Finding {
        code: Code::IllTypedLiteral,
        message: format!("\"{}\" is not a value of {prefix}:{name}", Excerpt(text)),
        mend: mend(name, text),
    })
}

/// `None` if the datatype is not one that RDF lists.
#[inline]
fn fits(name: &str, text: &str) -> Option<bool> {
    match Datatype::named(name) {
        // A value that is past a limit of queries is still a value.
        Some(datatype) => Some(!matches!(datatype.parse(text), Err(Fault::Type(_)))),
        None => strings::fits(name, text),
    }
}

#[cold]
fn mend(name: &str, text: &str) -> Option<String> {
    let trimmed = text.trim();
    let respellings = [
        trimmed.to_owned(),
        trimmed.to_ascii_lowercase(),
        trimmed.to_ascii_uppercase(),
        trimmed.replacen(' ', "T", 1),
        trimmed.replace('/', "-"),
    ];
    // Any other change to a text would change what it says.
    let tried = if Datatype::named(name).is_some() {
        respellings.len()
    } else {
        1
    };
    if let Some(sound) = respellings[..tried]
        .iter()
        .find(|it| !it.is_empty() && fits(name, it) == Some(true))
    {
        return Some(format!("write \"{}\"", Excerpt(sound)));
    }
    let kindred = match Datatype::named(name)? {
        Datatype::Moment(_) | Datatype::DateTimeStamp => KINDRED[0],
        Datatype::Duration(_) => KINDRED[2],
        Datatype::Boolean => return None,
        _ => KINDRED[1],
    };
    let other = kindred
        .iter()
        .find(|other| fits(other, text) == Some(true))?;
    Some(format!("it is a value of xsd:{other}"))
}

fn is_json(text: &str) -> bool {
    SliceJsonParser::new(text.as_bytes()).all(|event| event.is_ok())
}

/// Whether it is balanced content that needs no declaration from outside.
fn is_xml(text: &str) -> bool {
    let (mut reader, mut depth) = (NsReader::from_str(text), 0usize);
    loop {
        let is_sound = match reader.read_resolved_event() {
            Err(_)
            | Ok((ResolveResult::Unknown(_), _) | (_, Event::Decl(_) | Event::DocType(_))) => false,
            Ok((_, Event::Eof)) => return depth == 0,
            Ok((_, Event::Start(tag))) => {
                depth += 1;
                tag.attributes().all(|attribute| attribute.is_ok())
            }
            Ok((_, Event::Empty(tag))) => tag.attributes().all(|attribute| attribute.is_ok()),
            Ok((_, Event::End(_))) => {
                depth = depth.saturating_sub(1);
                true
            }
            Ok((_, Event::GeneralRef(name))) => {
                matches!(&*name, "lt" | "gt" | "amp" | "apos" | "quot")
                    || name.resolve_char_ref().is_ok_and(|it| it.is_some())
            }
            Ok(_) => true,
        };
        if !is_sound {
            return false;
        }
    }
}
