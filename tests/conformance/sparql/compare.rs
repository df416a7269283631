//! Compares results up to their blank node labels.

use std::collections::HashMap;

use rdfpush::oxrdf::vocab::xsd;
use rdfpush::oxrdf::{BlankNode, GraphName, Literal, NamedNode, Quad, Term, Variable};

use super::entry::Entry;
use super::results::{Results, Row};
use crate::support::{Verdict, same_dataset};

pub fn same_results(entry: &Entry, actual: &Results, expected: &Results) -> Verdict {
    match (actual, expected) {
        (Results::Graph(actual), Results::Graph(expected)) => same_dataset(actual, expected),
        (Results::Booleans(actual), Results::Booleans(expected)) if actual == expected => Ok(()),
        (Results::Solutions(variables, rows), Results::Solutions(wanted, wanted_rows)) => {
            let wanted_rows = &as_in_the_data(entry, wanted, wanted_rows);
            let is_same = variables.len() == wanted.len()
                && variables.iter().all(|variable| wanted.contains(variable))
                && rows.len() <= wanted_rows.len()
                && same_dataset(
                    &as_graph(entry, variables, rows),
                    &as_graph(entry, wanted, wanted_rows),
                )
                .is_ok();
            is_same.then_some(()).ok_or_else(|| {
                let expected = show(entry, wanted, wanted_rows);
                format!(
                    "expected\n{expected}\ngot\n{}",
                    show(entry, variables, rows)
                )
            })
        }
        _ => Err(format!("expected {expected:?}, got {actual:?}")),
    }
}

/// A node for each distinct row, which has its values, and its places or how often it occurs.
fn as_graph(entry: &Entry, variables: &[Variable], rows: &[Row]) -> Vec<Quad> {
    let mut places = HashMap::<Row, Vec<usize>>::new();
    for (place, row) in rows.iter().enumerate() {
        let values = variables
            .iter()
            .zip(row)
            .map(|(variable, value)| Some(comparable(entry, variable, value.as_ref()?)));
        places.entry(values.collect()).or_default().push(place);
    }
    let mut quads = Vec::new();
    for (row, places) in places {
        let node = BlankNode::default();
        let mut add = |name: &str, value: Term| {
            let property = NamedNode::new_unchecked(format!("urn:{name}"));
            quads.push(Quad::new(
                node.clone(),
                property,
                value,
                GraphName::DefaultGraph,
            ));
        };
        let occurs = match (entry.is_lax, entry.outline.is_ordered) {
            (true, _) => String::new(),
            (_, true) => format!("{places:?}"),
            _ => places.len().to_string(),
        };
        add("occurs", Literal::from(occurs).into());
        for (variable, value) in variables.iter().zip(row) {
            value
                .into_iter()
                .for_each(|value| add(&variable.to_string(), value));
        }
    }
    quads
}

fn is_computed(entry: &Entry, variable: &Variable) -> bool {
    entry
        .outline
        .computed
        .iter()
        .any(|name| name == variable.as_str())
}

fn comparable(entry: &Entry, variable: &Variable, term: &Term) -> Term {
    let value = by_value(term).filter(|_| is_computed(entry, variable));
    value.unwrap_or_else(|| term.clone())
}

/// Some result files respell a number of the data, as `1.0` for `1E0`. The answer must have the
/// data's spelling, so this puts it back.
fn as_in_the_data(entry: &Entry, variables: &[Variable], rows: &[Row]) -> Vec<Row> {
    let data: Vec<_> = entry.quads().into_iter().map(|quad| quad.object).collect();
    let mut rows = rows.to_vec();
    for (variable, cell) in rows.iter_mut().flat_map(|row| variables.iter().zip(row)) {
        if let Some(term) = cell
            && !is_computed(entry, variable)
            && !data.contains(term)
            && let value @ Some(_) = by_value(term)
            && let Some(written) = data.iter().find(|term| by_value(term) == value)
        {
            *term = written.clone();
        }
    }
    rows
}

/// One spelling for the value of a number. It keeps its datatype.
fn by_value(term: &Term) -> Option<Term> {
    let Term::Literal(literal) = term else {
        return None;
    };
    let text = literal.value();
    let spelling = match literal.datatype() {
        xsd::INTEGER | xsd::DECIMAL => decimal(text)?,
        xsd::DOUBLE => text.parse::<f64>().ok()?.to_string(),
        xsd::FLOAT => text.parse::<f32>().ok()?.to_string(),
        _ => return None,
    };
    Some(Literal::new_typed_literal(spelling, literal.datatype()).into())
}

fn decimal(text: &str) -> Option<String> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    format!("{whole}{fraction}").parse::<f64>().ok()?;
    let (whole, fraction) = (
        whole.trim_start_matches('0'),
        fraction.trim_end_matches('0'),
    );
    let is_negative = text.starts_with('-') && (whole, fraction) != ("", "");
    Some(format!(
        "{}0{whole}.{fraction}",
        if is_negative { "-" } else { "" }
    ))
}

fn show(entry: &Entry, variables: &[Variable], rows: &[Row]) -> String {
    let line = |row: &Row| {
        let mut cells: Vec<_> = variables
            .iter()
            .zip(row)
            .filter_map(|(variable, value)| Some(format!("{variable}={}", value.as_ref()?)))
            .collect();
        cells.sort();
        format!("  ({})", cells.join(" "))
    };
    let mut lines: Vec<_> = rows.iter().map(line).collect();
    if !entry.outline.is_ordered {
        lines.sort();
    }
    let names: Vec<_> = variables.iter().map(Variable::to_string).collect();
    let lines = lines
        .join("\n")
        .replace("http://www.w3.org/2001/XMLSchema#", "xsd:");
    format!("  {} rows of {}\n{lines}", rows.len(), names.join(" "))
}
