//! HTML+RDFa 3.1: a `datetime`, or the text of a `<time>`, gets the datatype that its shape shows.

use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;

use crate::common::xsd::lexical::{DurationFields, MomentFields, MomentKind};

const SHAPES: [(MomentKind, NamedNodeRef<'static>); 5] = [
    (MomentKind::DateTime, xsd::DATE_TIME),
    (MomentKind::Date, xsd::DATE),
    (MomentKind::Time, xsd::TIME),
    (MomentKind::GYearMonth, xsd::G_YEAR_MONTH),
    (MomentKind::GYear, xsd::G_YEAR),
];

pub(crate) fn datatype(text: &str) -> Option<NamedNodeRef<'static>> {
    if DurationFields::parse(text).is_some() {
        return Some(xsd::DURATION);
    }
    for (kind, datatype) in SHAPES {
        if MomentFields::parse(kind, text).is_some_and(is_within_day) {
            return Some(datatype);
        }
    }
    None
}

/// The only time with the hour 24 is 24:00:00.
fn is_within_day(fields: MomentFields<'_>) -> bool {
    fields.seconds < 86_400 || fields.seconds == 86_400 && fields.fraction.is_empty()
}
