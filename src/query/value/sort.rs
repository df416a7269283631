//! The order of ORDER BY, MIN and MAX. Unlike that of `<`, it is total.

use std::cmp::Ordering;

use oxrdf::{BaseDirection, TermRef};

use super::term::{Text, Value, own, text_size};
use crate::common::xsd::datatype::{Datatype, Meaning};
use crate::common::xsd::decimal::Digits;
use crate::common::xsd::lexical::MomentKind;
use crate::common::xsd::number::Number;

/// Equal values, such as `1` and `1.0`, have equal keys.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SortKey<'a>(Key<'a>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Unbound,
    Blank(Text<'a>),
    Iri(Text<'a>),
    Number(Numeric<'a>),
    Moment(MomentKind, Ticks),
    Duration(Ticks),
    Literal(ByText<'a>),
    Triple(Box<[SortKey<'static>; 3]>),
}

/// The types of the dates and times among some keys, as a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct DateTypes(u8);

impl DateTypes {
    /// Tells whether the key has a type that is new.
    #[inline]
    pub fn note(&mut self, key: &SortKey<'_>) -> bool {
        let before = *self;
        if let Key::Moment(kind, _) = key.0 {
            self.0 |= 1 << kind as u8;
        }
        *self != before
    }

    pub fn extend(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub fn is_mixed(self) -> bool {
        self.0.count_ones() > 1
    }

    pub fn kinds(self) -> impl Iterator<Item = MomentKind> {
        use MomentKind::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
        [
            Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time,
        ]
        .into_iter()
        .filter(move |&kind| self.0 & (1 << kind as u8) != 0)
    }
}

/// The halves of an `i128`, whose alignment would make each key larger.
type Ticks = (i64, u64);

fn halves(ticks: i128) -> Ticks {
    ((ticks >> 64) as i64, ticks as u64)
}

/// Numbers go by the nearest double, and then by their digits, so that rounding makes no ties.
#[derive(Clone, Debug)]
struct Numeric<'a> {
    nearest: f64,
    /// `None` if the shortest form of `nearest` has them.
    digits: Option<Text<'a>>,
}

#[derive(Clone, Debug)]
struct ByText<'a>(Value<'a>);

impl<'a> SortKey<'a> {
    #[inline]
    pub fn new(value: Option<Value<'a>>) -> Self {
        Self(match value {
            None => Key::Unbound,
            Some(Value::Blank(label)) => Key::Blank(label),
            Some(Value::Iri(iri)) => Key::Iri(iri),
            Some(value @ Value::String(..)) => Key::Literal(ByText(value)),
            Some(Value::Triple(triple)) => {
                let (subject, predicate) = (triple.subject.as_ref(), triple.predicate.as_ref());
                let parts: [TermRef<'_>; 3] =
                    [subject.into(), predicate.into(), triple.object.as_ref()];
                Key::Triple(Box::new(
                    parts.map(|part| SortKey::new(Some(part.into())).into_owned()),
                ))
            }
            Some(value) => typed(value),
        })
    }

    pub fn into_owned(self) -> SortKey<'static> {
        SortKey(match self.0 {
            Key::Unbound => Key::Unbound,
            Key::Blank(label) => Key::Blank(own(label)),
            Key::Iri(iri) => Key::Iri(own(iri)),
            Key::Number(Numeric { nearest, digits }) => number(nearest, digits.map(own)),
            Key::Moment(kind, ticks) => Key::Moment(kind, ticks),
            Key::Duration(ticks) => Key::Duration(ticks),
            Key::Literal(ByText(value)) => Key::Literal(ByText(value.into_owned())),
            Key::Triple(parts) => Key::Triple(parts),
        })
    }

    /// Writes bytes that sort as it does. Those of no other key start with them.
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        let ticks = |(high, low): Ticks, out: &mut Vec<u8>| {
            out.extend((high as u64 ^ SIGN).to_be_bytes());
            out.extend(low.to_be_bytes());
        };
        match &self.0 {
            Key::Unbound => out.push(0),
            Key::Blank(label) => {
                out.push(1);
                write_text(label, out);
            }
            Key::Iri(iri) => {
                out.push(2);
                write_text(iri, out);
            }
            Key::Number(number) => {
                out.push(3);
                number.write(out);
            }
            Key::Moment(kind, instant) => {
                out.extend([4, *kind as u8]);
                ticks(*instant, out);
            }
            Key::Duration(length) => {
                out.push(5);
                ticks(*length, out);
            }
            Key::Literal(ByText(value)) => {
                out.push(6);
                write_text(&value.text().unwrap_or_default(), out);
                write_text(&value.datatype().unwrap_or_default(), out);
                if let Some(tag) = value.tag() {
                    write_text(&tag.language, out);
                    out.push(u8::from(tag.direction == Some(BaseDirection::Rtl)));
                } else {
                    out.push(0);
                }
            }
            Key::Triple(parts) => {
                out.push(7);
                for part in parts.iter() {
                    part.write(out);
                }
            }
        }
    }

    pub fn heap_size(&self) -> usize {
        match &self.0 {
            Key::Blank(text) | Key::Iri(text) => text_size(text),
            Key::Number(number) => number.digits.as_ref().map_or(0, text_size),
            Key::Literal(ByText(value)) => value.heap_size(),
            Key::Triple(parts) => parts
                .iter()
                .map(|key| size_of::<Self>() + key.heap_size())
                .sum(),
            Key::Unbound | Key::Moment(..) | Key::Duration(_) => 0,
        }
    }
}

const SIGN: u64 = 1 << 63;

/// Writes each byte plus one, for which UTF-8 leaves room, so that a 0 can end the text.
#[inline]
pub(crate) fn write_text(text: &str, out: &mut Vec<u8>) {
    out.extend(text.bytes().map(|byte| byte.wrapping_add(1)));
    out.push(0);
}

/// Makes what was written sort the other way round.
#[inline]
pub(crate) fn reverse_order(bytes: &mut [u8]) {
    for byte in bytes {
        *byte = !*byte;
    }
}

impl Numeric<'_> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        let bits = self.nearest.to_bits();
        out.extend(if bits < SIGN { bits | SIGN } else { !bits }.to_be_bytes());
        let side = self.cmp(&Numeric {
            nearest: self.nearest,
            digits: None,
        });
        out.push((side as i8 + 1) as u8);
        // Numbers on one side of a double have one sign.
        if side.is_ne()
            && let Some(digits) = self.digits.as_deref().and_then(Digits::parse)
        {
            let start = out.len();
            out.extend((digits.whole.len() as u64).to_be_bytes());
            out.extend(digits.whole.as_bytes());
            write_text(digits.fraction, out);
            if digits.negative {
                reverse_order(&mut out[start..]);
            }
        }
    }
}

fn number(nearest: f64, digits: Option<Text<'_>>) -> Key<'_> {
    // Adding zero turns -0 into 0, and NaN with no sign comes last.
    let nearest = if nearest.is_nan() {
        nearest.abs()
    } else {
        nearest + 0.0
    };
    Key::Number(Numeric { nearest, digits })
}

fn typed(value: Value<'_>) -> Key<'_> {
    let meaning = match &value {
        Value::Typed(text, datatype) => {
            let datatype = Datatype::of(datatype);
            // A long number is ordered by its text, which takes no allocation and has no limit.
            let long = match datatype {
                _ if text.len() <= 15 => None,
                Some(Datatype::Integer(range)) => range.digits(text).ok(),
                Some(Datatype::Decimal) => Digits::parse(text),
                _ => None,
            };
            if let Some(nearest) = long.and_then(|_| text.parse().ok()) {
                return number(nearest, Some(text.clone()));
            }
            datatype.and_then(|datatype| datatype.parse(text).ok())
        }
        _ => value.meaning().ok().flatten(),
    };
    match meaning {
        Some(Meaning::Number(Number::Integer(exact) | Number::Decimal(exact))) => {
            match exact.short_double() {
                Some(nearest) => number(nearest, None),
                None => number(exact.to_double(), Some(exact.to_string().into())),
            }
        }
        Some(Meaning::Number(float)) => number(float.to_double(), None),
        Some(Meaning::Moment(moment)) => Key::Moment(moment.kind, halves(moment.instant())),
        Some(Meaning::Duration(duration)) => Key::Duration(halves(duration.mean_ticks())),
        Some(Meaning::Boolean(value)) => Key::Literal(ByText(Value::Boolean(value))),
        None => Key::Literal(ByText(value)),
    }
}

impl Ord for Numeric<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let exact = |a: &str, b: &str| match (Digits::parse(a), Digits::parse(b)) {
            (Some(a), Some(b)) => a.compare(b),
            // One is an infinity, and the other a decimal too large for a double.
            (a, b) if self.nearest > 0.0 => a.is_none().cmp(&b.is_none()),
            (a, b) => b.is_none().cmp(&a.is_none()),
        };
        self.nearest
            .total_cmp(&other.nearest)
            .then_with(|| match (&self.digits, &other.digits) {
                (None, None) => Ordering::Equal,
                (Some(a), Some(b)) => exact(a, b),
                (Some(a), None) => exact(a, &other.nearest.to_string()),
                (None, Some(b)) => exact(&self.nearest.to_string(), b),
            })
    }
}

impl Ord for ByText<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Value::String(a, _), Value::String(b, _)) = (&self.0, &other.0)
            && let order @ (Ordering::Less | Ordering::Greater) = a.cmp(b)
        {
            return order;
        }
        compare_spelling(&self.0, &other.0)
    }
}

/// Orders terms as they are written. Only the same term is equal, among those of one kind.
pub(super) fn compare_spelling(a: &Value<'_>, b: &Value<'_>) -> Ordering {
    fn tag<'v>(value: &'v Value<'_>) -> Option<(&'v str, bool)> {
        value
            .tag()
            .map(|tag| (&*tag.language, tag.direction == Some(BaseDirection::Rtl)))
    }
    if let (Value::Triple(a), Value::Triple(b)) = (a, b) {
        return compare_spelling(&a.object.as_ref().into(), &b.object.as_ref().into());
    }
    let (a, b) = (a.borrowed(), b.borrowed());
    a.text()
        .ok()
        .cmp(&b.text().ok())
        .then_with(|| a.datatype().cmp(&b.datatype()))
        .then_with(|| tag(&a).cmp(&tag(&b)))
}

macro_rules! follow_ord {
    ($($name:ident),+) => {$(
        impl PartialOrd for $name<'_> {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl Eq for $name<'_> {}
    )+};
}

follow_ord!(Numeric, ByText);
