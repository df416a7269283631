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
        let values = (variables.iter().zip(row))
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

/// Gives a computed number one spelling for its value. It keeps its datatype.
fn comparable(entry: &Entry, variable: &Variable, term: &Term) -> Term {
    let Term::Literal(literal) = term else {
        return term.clone();
    };
    let text = literal.value();
    let is_computed = (entry.outline.computed.iter()).any(|name| name == variable.as_str());
    let is_tsv = entry
        .result
        .as_ref()
        .is_some_and(|iri| iri.ends_with(".tsv"));
    let spelling = match literal.datatype() {
        xsd::INTEGER | xsd::DECIMAL if is_computed => decimal(text),
        xsd::DOUBLE if is_computed => text.parse().ok().map(|value: f64| value.to_string()),
        xsd::FLOAT if is_computed => text.parse().ok().map(|value: f32| value.to_string()),
        // The suite's TSV has `1.0e6` for the data's `1.0E6`.
        xsd::DOUBLE if is_tsv => Some(text.replace('E', "e")),
        _ => None,
    };
    Term::from(match spelling {
        Some(text) => Literal::new_typed_literal(text, literal.datatype()),
        None => literal.clone(),
    })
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
        let mut cells: Vec<_> = (variables.iter().zip(row))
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
