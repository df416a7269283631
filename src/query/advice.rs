//! Warnings about answers that are right by SPARQL but seldom meant, with what to write instead.

use super::algebra::{Aggregate, Expression, Operator, Slot};
use super::parsed::Parsed;
use super::value::{DateTypes, Fault, SetFunction};
use crate::common::error::Excerpt;
use crate::common::xsd::datatype::Datatype;
use crate::common::xsd::lexical::MomentKind;
use crate::{Code, Error, Severity};

/// An aggregate that one error in a group has left without a value.
pub(super) struct FailedAggregate {
    function: SetFunction,
    /// The argument, if it is a variable.
    variable: Option<Slot>,
    /// That of the first group.
    fault: Fault,
    has_keys: bool,
    pub groups: u64,
}

impl FailedAggregate {
    pub fn new(aggregate: &Aggregate, fault: Fault, has_keys: bool) -> Self {
        Self {
            function: aggregate.function.clone(),
            variable: aggregate.argument.as_ref().and_then(variable),
            fault,
            has_keys,
            groups: 0,
        }
    }

    pub fn warning(&self, query: &Parsed, at: usize) -> Error {
        let (result, default) = match self.function {
            SetFunction::Avg => ("average", "0"),
            SetFunction::Min => ("minimum", "0"),
            SetFunction::Max => ("maximum", "0"),
            SetFunction::GroupConcat(_) => ("concatenation", "\"\""),
            _ => ("sum", "0"),
        };
        let extent = match (self.has_keys, self.groups) {
            (false, _) => String::new(),
            (true, 1) => " in 1 group".into(),
            (true, groups) => format!(" in {groups} groups"),
        };
        let name = name(query, self.variable);
        let cause = match (self.fault, &name) {
            (Fault::Type(cause) | Fault::Limit(cause), _) => cause.into(),
            (Fault::Unbound, Some(name)) => format!("{name} is unbound"),
            (Fault::Unbound, None) => "a variable is unbound".into(),
        };
        let message =
            format!("the {result} has no value{extent}, because of a row in which {cause}");
        let warning = query
            .error(Code::EvaluationError, at, message)
            .with_severity(Severity::Warning);
        let operand = name.as_deref().unwrap_or("...");
        // COALESCE replaces only an error, so a value of the wrong type must first be made one.
        let (operand, test) = match (self.fault, &self.function) {
            (Fault::Limit(_), _) => return warning,
            (Fault::Type(_), SetFunction::Sum | SetFunction::Avg) => {
                (format!("{operand} * 1"), "isNumeric")
            }
            (Fault::Type(_), SetFunction::GroupConcat(_)) => {
                (format!("STR({operand})"), "!isBlank")
            }
            _ => (operand.into(), "BOUND"),
        };
        let mut hint = format!("give such rows a default with COALESCE({operand}, {default})");
        if let Some(name) = name {
            hint += &format!(", or leave them out with FILTER ({test}({name}))");
        }
        warning.with_hint(hint)
    }
}

/// A key of MIN, MAX or ORDER BY that had dates of several types.
pub(super) struct MixedDates {
    keyword: &'static str,
    variable: Option<Slot>,
    pub types: DateTypes,
}

impl MixedDates {
    pub fn new(keyword: &'static str, key: &Expression) -> Self {
        Self {
            keyword,
            variable: variable(key),
            types: DateTypes::default(),
        }
    }

    pub fn warning(&self, query: &Parsed, at: usize) -> Error {
        let types: Vec<_> = self.types.kinds().map(type_name).collect();
        let message = format!(
            "{} met {}, and orders these by their type before their time",
            self.keyword,
            types.join(" and ")
        );
        let key = name(query, self.variable).unwrap_or_else(|| "...".into());
        let hint = if !self.types.kinds().all(MomentKind::has_year) {
            format!("keep one type with FILTER (DATATYPE({key}) = {})", types[0])
        } else if self.types.kinds().all(MomentKind::has_day) {
            format!("write xsd:dateTime({key}) to compare them as one type")
        } else {
            format!("write YEAR({key}) to compare their years, or STR({key}) for their text")
        };
        query
            .error(Code::MixedDates, at, message)
            .with_hint(hint)
            .with_severity(Severity::Warning)
    }
}

fn variable(expression: &Expression) -> Option<Slot> {
    match expression.operator {
        Operator::Variable(slot) => Some(slot),
        _ => None,
    }
}

fn name(query: &Parsed, variable: Option<Slot>) -> Option<String> {
    Some(format!("?{}", Excerpt(query.name(variable?)?.as_str())))
}

fn type_name(kind: MomentKind) -> String {
    let iri = Datatype::Moment(kind).iri();
    format!("xsd:{}", iri.rsplit('#').next().unwrap_or_default())
}
