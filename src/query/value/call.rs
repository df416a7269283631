//! What each built-in function gives.

use std::sync::Arc;

use oxrdf::vocab::xsd;
use oxrdf::{BaseDirection, Literal, NamedOrBlankNode, Term, TermRef, Triple};

use super::cast;
use super::environment::Environment;
use super::function::Function;
use super::strings;
use super::term::{Shared, Tag, Value};
use crate::common::terms::{literal, triple_term};
use crate::common::xsd::datatype::{Datatype, Meaning};
use crate::common::xsd::decimal::Decimal;
use crate::common::xsd::duration::{Duration, DurationKind, MINUTE, SECOND};
use crate::common::xsd::fault::{Fault, Result};
use crate::common::xsd::lexical::MomentKind;
use crate::common::xsd::moment::Moment;
use crate::common::xsd::number::Number;

const MAX_NESTING: usize = 128;
const NOT_A_NUMBER: &str = "a function of numbers is given something else";
const NOT_A_LITERAL: Fault = Fault::Type("a function of literals is given something else");

impl Function {
    /// The number of `arguments` must be within [`Self::arity`].
    pub fn call<'a>(
        &self,
        arguments: &[Value<'a>],
        environment: &Environment,
    ) -> Result<Value<'a>> {
        let with_pattern = |pattern: &Value<'_>, flags: &[Value<'_>]| {
            let flags = flags.first().map(Value::simple).transpose()?;
            environment.pattern(pattern.simple()?, flags.map_or("", |flags| flags))
        };
        Ok(match (self, arguments) {
            (Self::Concat, _) => strings::concat(arguments)?,
            (Self::Rand, _) => Value::Number(Number::Double(rand::random())),
            (Self::Uuid, _) => Value::Iri(format!("urn:uuid:{}", uuid()).into()),
            (Self::StrUuid, _) => Value::plain(uuid()),
            (Self::Now, _) => environment.now()?,
            (Self::BNode, []) => environment.blank_node(None),
            (Self::BNode, [name]) => environment.blank_node(Some(name.simple()?)),
            (Self::Iri, [iri @ Value::Iri(_)]) => iri.clone(),
            (Self::Iri, [reference]) => environment.iri(reference.simple()?)?,
            (_, [value]) => self.of_one(value)?,
            (Self::Regex(compiled), [text, pattern, flags @ ..]) => {
                let (text, _) = text.string()?;
                Value::Boolean(match compiled {
                    Some(pattern) => pattern.is_match(text)?,
                    None => with_pattern(pattern, flags)?.is_match(text)?,
                })
            }
            (Self::Replace(compiled), [text, pattern, replacement, flags @ ..]) => {
                let ((text, tag), replacement) = (text.string()?, replacement.simple()?);
                let replaced = match compiled {
                    Some(pattern) => pattern.replace(text, replacement)?,
                    None => with_pattern(pattern, flags)?.replace(text, replacement)?,
                };
                Value::String(replaced.into(), tag.clone())
            }
            (Self::SubStr, [text, start, length @ ..]) => {
                strings::substring(text, start, length.first())?
            }
            (Self::StrLangDir, [text, language, direction]) => {
                let direction = match &**direction.simple()? {
                    "ltr" => BaseDirection::Ltr,
                    "rtl" => BaseDirection::Rtl,
                    _ => return Err(Fault::Type("a base direction is neither ltr nor rtl")),
                };
                tagged(text, language, Some(direction))?
            }
            (Self::Triple, [subject, predicate, object]) => triple(subject, predicate, object)?,
            (_, [a, b]) => self.of_two(a, b)?,
            _ => return Err(WRONG_ARITY),
        })
    }

    fn of_one<'a>(&self, value: &Value<'a>) -> Result<Value<'a>> {
        let literal_tag = || value.is_literal().then(|| value.tag()).ok_or(NOT_A_LITERAL);
        Ok(match self {
            Self::UnaryPlus | Self::UnaryMinus => match (self, value.meaning()?) {
                (Self::UnaryPlus, Some(same @ (Meaning::Number(_) | Meaning::Duration(_)))) => {
                    same.into()
                }
                (_, Some(Meaning::Number(number))) => Value::Number(number.negate()?),
                (_, Some(Meaning::Duration(duration))) => {
                    Meaning::Duration(duration.negate()).into()
                }
                _ => return Err(Fault::Type("the operand of a sign is not a number")),
            },
            Self::Abs => Value::Number(value.number(NOT_A_NUMBER)?.abs()?),
            Self::Round(rounding) => Value::Number(value.number(NOT_A_NUMBER)?.round(*rounding)?),
            Self::IsIri => Value::Boolean(matches!(value, Value::Iri(_))),
            Self::IsBlank => Value::Boolean(matches!(value, Value::Blank(_))),
            Self::IsTriple => Value::Boolean(matches!(value, Value::Triple(_))),
            Self::IsLiteral => Value::Boolean(value.is_literal()),
            Self::IsNumeric => Value::Boolean(match value.meaning() {
                Err(Fault::Limit(_)) => value
                    .datatype()
                    .and_then(|iri| Datatype::of(&iri))
                    .is_some_and(Datatype::is_numeric),
                meaning => matches!(meaning, Ok(Some(Meaning::Number(_)))),
            }),
            Self::HasLang => Value::Boolean(value.tag().is_some()),
            Self::HasLangDir => {
                Value::Boolean(value.tag().is_some_and(|tag| tag.direction.is_some()))
            }
            Self::Str => Value::plain(value.text()?),
            Self::Lang => {
                Value::plain(literal_tag()?.map_or("".into(), |tag| tag.language.clone()))
            }
            Self::LangDir => Value::plain(match literal_tag()?.and_then(|tag| tag.direction) {
                Some(BaseDirection::Ltr) => "ltr",
                Some(BaseDirection::Rtl) => "rtl",
                None => "",
            }),
            Self::Datatype => Value::Iri(value.datatype().ok_or(NOT_A_LITERAL)?),
            Self::StrLen => Value::integer(value.string()?.0.chars().count() as i64),
            Self::UCase => strings::change_case(value, str::to_uppercase)?,
            Self::LCase => strings::change_case(value, str::to_lowercase)?,
            Self::EncodeForUri => Value::plain(strings::encode_for_uri(value.string()?.0)?),
            Self::Hash(hash) => Value::plain(hash(value.simple()?)),
            Self::Year => Value::integer(moment(value, MomentKind::has_year)?.year),
            Self::Month => Value::integer(moment(value, MomentKind::has_month)?.month.into()),
            Self::Day => Value::integer(moment(value, MomentKind::has_day)?.day.into()),
            Self::Hours => {
                Value::integer((moment(value, MomentKind::has_time)?.seconds / 3600).into())
            }
            Self::Minutes => {
                Value::integer((moment(value, MomentKind::has_time)?.seconds / 60 % 60).into())
            }
            Self::Seconds => {
                let time = moment(value, MomentKind::has_time)?;
                let ticks = i128::from(time.seconds % 60) * SECOND + i128::from(time.fraction);
                Value::Number(Number::Decimal(Decimal::new(ticks, SECOND.ilog10())?))
            }
            Self::Timezone => {
                let zone = moment(value, |_| true)?.zone;
                let minutes =
                    i128::from(zone.ok_or(Fault::Type("a date or time has no time zone"))?);
                Meaning::Duration(Duration::new(DurationKind::DayTime, 0, minutes * MINUTE)?).into()
            }
            Self::Tz => Value::plain(moment(value, |_| true)?.zone_text()),
            Self::Subject => part(value, |triple| triple.subject.as_ref().into())?,
            Self::Predicate => part(value, |triple| triple.predicate.as_ref().into())?,
            Self::Object => part(value, |triple| triple.object.as_ref())?,
            Self::CastToString => cast::to_string(value)?,
            Self::Cast(datatype) => cast::cast(value, *datatype)?,
            _ => return Err(WRONG_ARITY),
        })
    }

    fn of_two<'a>(&self, a: &Value<'a>, b: &Value<'a>) -> Result<Value<'a>> {
        let test = |test: fn(&str, &str) -> bool| {
            strings::compatible(a, b).map(|(a, b)| Value::Boolean(test(a, b)))
        };
        Ok(match self {
            Self::SameTerm => Value::Boolean(a.same_term(b)),
            Self::StrStarts => test(|a, b| a.starts_with(b))?,
            Self::StrEnds => test(|a, b| a.ends_with(b))?,
            Self::Contains => test(|a, b| a.contains(b))?,
            Self::StrBefore => strings::beside(a, b, true)?,
            Self::StrAfter => strings::beside(a, b, false)?,
            Self::LangMatches => {
                Value::Boolean(strings::language_matches(a.simple()?, b.simple()?))
            }
            Self::StrLang => tagged(a, b, None)?,
            Self::StrDt => match (a.simple()?.clone(), b) {
                (text, Value::Iri(iri)) if iri == xsd::STRING.as_str() => Value::plain(text),
                (text, Value::Iri(iri)) if !literal::needs_language(iri) => {
                    Value::Typed(text, iri.clone())
                }
                _ => {
                    return Err(Fault::Type(
                        "STRDT is not given the IRI of a datatype without a tag",
                    ));
                }
            },
            Self::Adjust => match b.meaning()? {
                Some(Meaning::Duration(zone)) => {
                    Meaning::Moment(moment(a, |_| true)?.adjust(zone)?).into()
                }
                _ => return Err(Fault::Type("a time zone is not a duration")),
            },
            _ => return Err(WRONG_ARITY),
        })
    }
}

const WRONG_ARITY: Fault = Fault::Type("a function is given the wrong number of arguments");

fn moment(value: &Value<'_>, has_field: fn(MomentKind) -> bool) -> Result<Moment> {
    match value.meaning()? {
        Some(Meaning::Moment(moment)) if has_field(moment.kind) => Ok(moment),
        _ => Err(Fault::Type(
            "a function of dates or times is given something else",
        )),
    }
}

fn tagged<'a>(
    text: &Value<'a>,
    language: &Value<'_>,
    direction: Option<BaseDirection>,
) -> Result<Value<'a>> {
    let checked = Literal::new_language_tagged_literal("", &**language.simple()?).ok();
    let language = checked.and_then(|literal| literal.destruct().2);
    let language = language
        .ok_or(Fault::Type("a language tag is not valid"))?
        .into();
    Ok(Value::String(
        text.simple()?.clone(),
        Some(Tag {
            language,
            direction,
        }),
    ))
}

fn triple(
    subject: &Value<'_>,
    predicate: &Value<'_>,
    object: &Value<'_>,
) -> Result<Value<'static>> {
    let [subject, predicate, object] =
        [subject, predicate, object].map(|it| it.borrowed().into_term());
    let (Ok(subject), Term::NamedNode(predicate)) =
        (NamedOrBlankNode::try_from(subject), predicate)
    else {
        return Err(Fault::Type(
            "a triple term cannot have that subject or predicate",
        ));
    };
    if triple_term::depth(object.as_ref()) >= MAX_NESTING {
        return Err(Fault::Limit(
            "a computed triple term is nested over 128 deep",
        ));
    }
    Ok(Value::Triple(Shared::Owned(Arc::new(Triple::new(
        subject, predicate, object,
    )))))
}

fn part<'a>(value: &Value<'a>, pick: fn(&Triple) -> TermRef<'_>) -> Result<Value<'a>> {
    match value {
        Value::Triple(Shared::Borrowed(triple)) => Ok(pick(triple).into()),
        Value::Triple(triple) => Ok(Value::from(pick(triple)).into_owned()),
        _ => Err(Fault::Type(
            "a function of triple terms is given something else",
        )),
    }
}

/// A random UUID: version 4 and variant 2 of RFC 9562.
fn uuid() -> String {
    let bits = rand::random::<u128>() & !(0xf << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62;
    let hex = format!("{bits:032x}");
    [0..8, 8..12, 12..16, 16..20, 20..32]
        .map(|range| &hex[range])
        .join("-")
}
