//! The XSD datatypes that have values here, and what their lexical forms mean.

use super::decimal::{Decimal, Digits};
use super::duration::{Duration, DurationKind};
use super::fault::{ILL_TYPED, Result};
use super::lexical::MomentKind;
use super::moment::Moment;
use super::number::{Number, parse_float};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// The value of a typed literal that is not a string.
#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Boolean(bool),
    Number(Number),
    Moment(Moment),
    Duration(Duration),
}

/// The values that `xsd:integer`, or a type derived from it, allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Range {
    Any,
    /// Of so many bits.
    Signed(u8),
    Unsigned(u8),
    AtLeast(i8),
    AtMost(i8),
}

impl Range {
    pub(crate) fn digits(self, text: &str) -> Result<Digits<'_>> {
        let digits = Digits::parse(text).filter(|_| !text.as_bytes().contains(&b'.'));
        let allowed = |digits: &Digits<'_>| match self {
            Self::Any => true,
            Self::Signed(bits) => matches!(digits.units() >> (bits - 1), 0 | -1),
            Self::Unsigned(bits) => digits.units() >> bits == 0,
            Self::AtLeast(least) => digits.units() >= least.into(),
            Self::AtMost(most) => digits.units() <= most.into(),
        };
        digits.filter(allowed).ok_or(ILL_TYPED)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Datatype {
    Boolean,
    Integer(Range),
    Decimal,
    Float,
    Double,
    Moment(MomentKind),
    DateTimeStamp,
    Duration(DurationKind),
}

macro_rules! names {
    ($($name:literal => $variant:ident $(($($detail:tt)+))?,)+) => {
        impl Datatype {
            pub fn of(iri: &str) -> Option<Self> {
                Self::named(iri.strip_prefix(XSD)?)
            }

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant $(($($detail)+))?),)+
                    _ => None,
                }
            }

            pub fn iri(self) -> &'static str {
                match self {
                    $(Self::$variant $(($($detail)+))? => {
                        concat!("http://www.w3.org/2001/XMLSchema#", $name)
                    })+
                    // `of` makes no other range.
                    Self::Integer(_) => Self::Integer(Range::Any).iri(),
                }
            }
        }
    };
}

names! {
    "integer" => Integer(Range::Any),
    "decimal" => Decimal,
    "double" => Double,
    "float" => Float,
    "boolean" => Boolean,
    "dateTime" => Moment(MomentKind::DateTime),
    "date" => Moment(MomentKind::Date),
    "time" => Moment(MomentKind::Time),
    "gYear" => Moment(MomentKind::GYear),
    "gYearMonth" => Moment(MomentKind::GYearMonth),
    "gMonth" => Moment(MomentKind::GMonth),
    "gMonthDay" => Moment(MomentKind::GMonthDay),
    "gDay" => Moment(MomentKind::GDay),
    "dateTimeStamp" => DateTimeStamp,
    "duration" => Duration(DurationKind::Any),
    "yearMonthDuration" => Duration(DurationKind::YearMonth),
    "dayTimeDuration" => Duration(DurationKind::DayTime),
    "long" => Integer(Range::Signed(64)),
    "int" => Integer(Range::Signed(32)),
    "short" => Integer(Range::Signed(16)),
    "byte" => Integer(Range::Signed(8)),
    "unsignedLong" => Integer(Range::Unsigned(64)),
    "unsignedInt" => Integer(Range::Unsigned(32)),
    "unsignedShort" => Integer(Range::Unsigned(16)),
    "unsignedByte" => Integer(Range::Unsigned(8)),
    "nonNegativeInteger" => Integer(Range::AtLeast(0)),
    "positiveInteger" => Integer(Range::AtLeast(1)),
    "nonPositiveInteger" => Integer(Range::AtMost(0)),
    "negativeInteger" => Integer(Range::AtMost(-1)),
}

impl Datatype {
    pub fn is_numeric(self) -> bool {
        matches!(
            self,
            Self::Integer(_) | Self::Decimal | Self::Float | Self::Double
        )
    }

    pub fn parse(self, text: &str) -> Result<Meaning> {
        Ok(match self {
            Self::Boolean => match text {
                "true" | "1" => Meaning::Boolean(true),
                "false" | "0" => Meaning::Boolean(false),
                _ => return Err(ILL_TYPED),
            },
            Self::Integer(range) => Meaning::Number(Number::Integer(range.digits(text)?.value()?)),
            Self::Decimal => Meaning::Number(Number::Decimal(Decimal::parse(text)?)),
            Self::Float => Meaning::Number(Number::Float(parse_float(text)?)),
            Self::Double => Meaning::Number(Number::Double(parse_float(text)?)),
            Self::Moment(kind) => Meaning::Moment(Moment::parse(kind, text)?),
            Self::DateTimeStamp => match Moment::parse(MomentKind::DateTime, text)? {
                Moment { zone: None, .. } => return Err(ILL_TYPED),
                moment => Meaning::Moment(moment),
            },
            Self::Duration(kind) => Meaning::Duration(Duration::parse(kind, text)?),
        })
    }
}

impl Meaning {
    pub fn datatype(&self) -> Datatype {
        match self {
            Self::Boolean(_) => Datatype::Boolean,
            Self::Number(Number::Integer(_)) => Datatype::Integer(Range::Any),
            Self::Number(Number::Decimal(_)) => Datatype::Decimal,
            Self::Number(Number::Float(_)) => Datatype::Float,
            Self::Number(Number::Double(_)) => Datatype::Double,
            Self::Moment(moment) => Datatype::Moment(moment.kind),
            Self::Duration(duration) => Datatype::Duration(duration.kind),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Boolean(value) => value.to_string(),
            Self::Number(value) => value.to_string(),
            Self::Moment(value) => value.to_string(),
            Self::Duration(value) => value.to_string(),
        }
    }
}
