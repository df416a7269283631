//! Value Compaction of literals: section 6.3.

use oxrdf::LiteralRef;
use oxrdf::vocab::xsd;

use super::active::Active;
use super::json::Compacted;
use crate::common::terms::literal::Direction;
use crate::engine::json::Json;
use crate::syntax::jsonld::context::{self, Context, Mapping};
use crate::syntax::jsonld::keyword::Keyword;
use crate::write::terms::Suffix;

const RDF_JSON: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON";

/// Readers that hold numbers as doubles are exact below this.
const MAX_EXACT: u64 = 1 << 53;

pub(super) fn same_language(a: Option<&str>, b: Option<&str>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => a.eq_ignore_ascii_case(b),
        _ => a == b,
    }
}

pub(super) fn direction_name(direction: Direction) -> &'static str {
    match direction {
        Direction::Ltr => "ltr",
        Direction::Rtl => "rtl",
    }
}

/// The direction that a string gets under `term`.
pub(super) fn implied_direction(
    context: &Context,
    term: Option<&context::Term>,
) -> Option<&'static str> {
    let own = term.and_then(|term| term.direction);
    own.unwrap_or(context.direction).map(direction_name)
}

/// The value of an `rdf:JSON` literal, if a reader would make the same text of it.
pub(super) fn json(literal: LiteralRef<'_>) -> Option<Json> {
    if literal.datatype().as_str() != RDF_JSON {
        return None;
    }
    let value = Json::parse(literal.value().as_bytes()).ok()?;
    let mut canonical = String::new();
    value.append_canonical(&mut canonical).ok()?;
    (canonical == literal.value() && value != Json::Null).then_some(value)
}

/// A JSON number or boolean, if every reader makes the same text of it. `is_coerced` says that the
/// term gives the datatype.
pub(super) fn native(literal: LiteralRef<'_>, is_coerced: bool) -> Option<Compacted> {
    let (text, datatype) = (literal.value(), literal.datatype());
    let subtypes = [
        xsd::NON_NEGATIVE_INTEGER,
        xsd::POSITIVE_INTEGER,
        xsd::LONG,
        xsd::INT,
    ];
    if datatype == xsd::INTEGER || is_coerced && subtypes.contains(&datatype) {
        let number: i64 = text.parse().ok()?;
        let is_exact = number.unsigned_abs() < MAX_EXACT && number.to_string() == text;
        return is_exact.then(|| Compacted::Token(text.into()));
    }
    if datatype == xsd::DOUBLE {
        let number: f64 = text.parse().ok()?;
        // Some readers print the shortest digits, and others print sixteen.
        let spellings = [format!("{number:E}"), format!("{number:.15E}")];
        let is_exact = number.is_finite()
            && number.fract() != 0.0
            && spellings.iter().all(|it| canonical_double(it) == text);
        return is_exact.then(|| Compacted::from(&Json::Number(number)));
    }
    let is_boolean = datatype == xsd::BOOLEAN && matches!(text, "true" | "false");
    is_boolean.then(|| Compacted::Token(text.into()))
}

fn canonical_double(scientific: &str) -> String {
    let (mantissa, exponent) = scientific.split_once('E').unwrap_or_default();
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    format!("{whole}.{:0<1}E{exponent}", fraction.trim_end_matches('0'))
}

/// A string, a number or a boolean, if that is read as `literal` under `term`.
pub(super) fn scalar(
    literal: LiteralRef<'_>,
    context: &Context,
    term: Option<&context::Term>,
) -> Option<Compacted> {
    let string = || Compacted::String(literal.value().into());
    let coercion = term.and_then(|term| term.coercion.as_ref());
    let (language, direction) = match (Suffix::of(literal), coercion) {
        (Suffix::Datatype(datatype), Some(Mapping::Iri(own))) if datatype.as_str() == &**own => {
            return Some(native(literal, true).unwrap_or_else(string));
        }
        (Suffix::None, Some(Mapping::Iri(own))) if xsd::STRING.as_str() == &**own => {
            return Some(string());
        }
        (_, Some(_)) => return None,
        (Suffix::Datatype(_), None) => return native(literal, false),
        (Suffix::None, None) => (None, None),
        (Suffix::Language(tag, direction), None) => (Some(tag), direction),
    };
    let own = term.and_then(|term| term.language.as_ref());
    let implied = own.unwrap_or(&context.language).as_deref();
    (same_language(language, implied) && direction == implied_direction(context, term)).then(string)
}

/// A value object. A reader looks for its `@value` in the `outer` context, and reads it in `active`.
pub(super) fn object(
    literal: LiteralRef<'_>,
    active: &Active,
    outer: &Active,
) -> Option<Compacted> {
    let entry = |keyword, text| (active.alias(keyword, &[outer]), Compacted::String(text));
    let mut entries = vec![entry(Keyword::Value, literal.value().into())];
    match Suffix::of(literal) {
        Suffix::None => {}
        Suffix::Datatype(datatype) => {
            let name = active.name(datatype.as_str(), &|term| term.context.is_none())?;
            entries.insert(0, entry(Keyword::Type, name));
        }
        Suffix::Language(tag, direction) => {
            entries.push(entry(Keyword::Language, tag.to_ascii_lowercase()));
            if let Some(direction) = direction {
                entries.push(entry(Keyword::Direction, direction.into()));
            }
        }
    }
    Some(Compacted::Object(entries))
}
