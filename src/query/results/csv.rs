//! CSV, which has the text of each term and not its kind.

use oxrdf::vocab::xsd;
use oxrdf::{Term, TermRef, Variable};

use super::list::separated;

pub(super) fn head(variables: &[Variable], out: &mut String) {
    let names: Vec<_> = variables.iter().map(Variable::as_str).collect();
    out.extend([&names.join(","), "\r\n"]);
}

/// With `defuse`, what a spreadsheet would take for a formula gets an apostrophe before it.
pub(super) fn row(values: &[Option<Term>], defuse: bool, out: &mut String) {
    let row_start = out.len();
    separated(values, ',', out, |value, out| {
        let Some(term) = value else { return };
        let start = out.len();
        text(term.as_ref(), out);
        if defuse && starts_formula(&out[start..]) && !is_number(term) {
            out.insert(start, '\'');
        }
        if out[start..].contains([',', '"', '\r', '\n']) {
            let cell = out.split_off(start);
            quoted(&cell, out);
        }
    });
    if values.len() == 1 && out.len() == row_start {
        // Readers pass over a blank line.
        out.push_str("\"\"");
    }
    out.push_str("\r\n");
}

fn text(term: TermRef<'_>, out: &mut String) {
    match term {
        TermRef::NamedNode(node) => out.push_str(node.as_str()),
        TermRef::BlankNode(node) => out.extend(["_:", node.as_str()]),
        TermRef::Literal(literal) => out.push_str(literal.value()),
        TermRef::Triple(triple) => {
            out.push_str("<<( ");
            text(triple.subject.as_ref().into(), out);
            out.extend([" ", triple.predicate.as_str(), " "]);
            match &triple.object {
                Term::Literal(literal) => quoted(literal.value(), out),
                object => text(object.as_ref(), out),
            }
            out.push_str(" )>>");
        }
    }
}

fn quoted(text: &str, out: &mut String) {
    out.extend(["\"", &text.replace('"', "\"\""), "\""]);
}

fn starts_formula(cell: &str) -> bool {
    cell.starts_with(['\t', '\r', '\n'])
        || cell
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

fn is_number(term: &Term) -> bool {
    matches!(term, Term::Literal(literal) if literal.language().is_none()
        && literal.datatype() != xsd::STRING
        && literal.value().parse::<f64>().is_ok_and(f64::is_finite))
}
