//! XPath's constructor functions, such as `xsd:integer(?x)`.

use super::term::Value;
use crate::common::xsd::datatype::{Datatype, Meaning};
use crate::common::xsd::fault::{Fault, Result};
use crate::common::xsd::lexical::MomentKind;
use crate::common::xsd::number::Number;

const NO_CAST: Fault = Fault::Type("a value cannot be cast to that datatype");

/// Unlike STR, this writes a known value in its canonical form.
pub(super) fn to_string<'a>(value: &Value<'a>) -> Result<Value<'a>> {
    Ok(match value.meaning() {
        Ok(Some(Meaning::Number(number))) => Value::plain(number.to_xpath_string()),
        Ok(Some(meaning)) => Value::plain(meaning.text()),
        Err(fault @ Fault::Limit(_)) => return Err(fault),
        Ok(None) | Err(_) => Value::plain(value.text()?),
    })
}

pub(super) fn cast(value: &Value<'_>, target: Datatype) -> Result<Value<'static>> {
    let meaning = match value {
        Value::String(text, None) => target.parse(text.trim_matches([' ', '\t', '\n', '\r']))?,
        _ => convert(value.meaning()?.ok_or(NO_CAST)?, target)?,
    };
    if meaning.datatype() == target {
        return Ok(meaning.into());
    }
    // A derived type allows only some of the values.
    let text = meaning.text();
    match target.parse(&text) {
        Ok(_) => Ok(Value::Typed(text.into(), target.iri().into())),
        Err(_) => Err(Fault::Type(
            "a value is outside the datatype that it is cast to",
        )),
    }
}

/// For a derived `target`, the result has the type that it is derived from.
fn convert(meaning: Meaning, target: Datatype) -> Result<Meaning> {
    Ok(match (meaning, target) {
        (Meaning::Boolean(value), _) => {
            return convert(
                Meaning::Number(Number::Integer(i64::from(value).into())),
                target,
            );
        }
        (Meaning::Number(number), Datatype::Boolean) => Meaning::Boolean(number.to_boolean()),
        (Meaning::Number(number), _) => Meaning::Number(match target {
            Datatype::Integer(_) => Number::Integer(number.to_decimal()?.truncate()?),
            Datatype::Decimal => Number::Decimal(number.to_decimal()?),
            Datatype::Float => Number::Float(number.to_float()),
            Datatype::Double => Number::Double(number.to_double()),
            _ => return Err(NO_CAST),
        }),
        (Meaning::Moment(moment), Datatype::Moment(kind)) => {
            Meaning::Moment(moment.cast(kind).ok_or(NO_CAST)?)
        }
        (Meaning::Moment(moment), Datatype::DateTimeStamp) => {
            Meaning::Moment(moment.cast(MomentKind::DateTime).ok_or(NO_CAST)?)
        }
        (Meaning::Duration(duration), Datatype::Duration(kind)) => {
            Meaning::Duration(duration.cast(kind))
        }
        _ => return Err(NO_CAST),
    })
}
