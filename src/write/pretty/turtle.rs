//! Turtle and TriG for people.

use oxrdf::vocab::rdf;

use super::graph::Row;
use super::layout::REIFIES;
use super::page::{FEW, Page, PredicateRows, by_predicate};
use crate::graph::dictionary::{Id, Stored};
use crate::write::prefixes::Prefix;
use crate::write::terms::Term;
use crate::write::turtle;

const STEP: usize = 4;

pub(super) fn write(page: &mut Page<'_>, prefixes: &[Prefix]) {
    turtle::declare_base(&mut page.pen);
    turtle::declare_prefixes(&mut page.pen, prefixes);
    let (mut is_first, mut graph) = (page.pen.text.is_empty(), 0);
    for index in 0.. {
        let block = page.root(index);
        let next = block.map_or(0, |block| page.layout.head(block).graph);
        if graph != 0 && next != graph {
            page.put("}\n");
        }
        let Some(block) = block else { break };
        if !std::mem::take(&mut is_first) {
            page.new_line(0);
        }
        if next != graph {
            term(page, next);
            page.put(" {");
            page.new_line(0);
        }
        graph = next;
        let indent = if graph == 0 { 0 } else { STEP };
        page.put(&" ".repeat(indent));
        statement(page, block, indent + STEP);
        page.put(" .\n");
    }
}

fn statement(page: &mut Page<'_>, block: usize, indent: usize) {
    let (layout, subject) = (page.layout, page.layout.head(block).subject);
    let mut reified = None;
    if !layout.is_anonymous(subject) {
        term(page, subject);
    } else if let Some((index, triple)) = only_reified(page, block) {
        reified = Some(index);
        parts(page, ["<< ", " >>"], triple);
    } else {
        page.put("[]");
    }
    let mut rows = layout
        .rows(block)
        .filter(|row| Some(row.0) != reified)
        .peekable();
    if rows.peek().is_some() {
        page.put(" ");
    }
    predicates(page, rows, indent);
}

/// The row and the triple, if the block reifies just one.
fn only_reified(page: &Page<'_>, block: usize) -> Option<(usize, [Id; 3])> {
    let graph = page.layout.graph;
    let mut rows = page
        .layout
        .rows(block)
        .filter(|row| graph.iri(row.1.predicate) == REIFIES.as_str());
    let (index, row) = rows.next().filter(|_| rows.next().is_none())?;
    Some((index, graph.term(row.object).triple()?))
}

fn predicates<'p>(
    page: &mut Page<'p>,
    rows: impl Iterator<Item = (usize, &'p Row)>,
    indent: usize,
) {
    for (number, group) in by_predicate(rows).enumerate() {
        if number > 0 {
            page.put(" ;");
            page.new_line(indent);
        }
        objects(page, &group, indent);
    }
}

/// Whether a row's object and annotations are sure to start no new line.
fn is_flat(page: &Page<'_>, &(index, row): &(usize, &Row)) -> bool {
    nested(page, row.graph, row.object).is_none()
        && page.layout.annotations(index).all(|a| a.1.is_none())
}

fn nested(page: &Page<'_>, graph: Id, node: Id) -> Option<usize> {
    if !page.layout.is_anonymous(node) {
        return None;
    }
    page.layout.block(graph, node)
}

fn objects(page: &mut Page<'_>, group: &PredicateRows<'_>, indent: usize) {
    turtle::verb(&mut page.pen, page.layout.graph.iri(group[0].1.predicate));
    let on_one_line = |page: &mut Page<'_>| {
        for (number, &(index, row)) in group.iter().enumerate() {
            page.put(if number == 0 { " " } else { ", " });
            annotated(page, index, row, indent);
        }
    };
    if (2..=FEW).contains(&group.len())
        && group.iter().all(|row| is_flat(page, row))
        && page.try_on_line(on_one_line)
    {
        return;
    }
    // One object hangs from its predicate's line, and several each from their own.
    let hang = if group.len() == 1 {
        indent
    } else {
        indent + STEP
    };
    for (number, &(index, row)) in group.iter().enumerate() {
        if number == 0 {
            page.put(" ");
        } else {
            page.put(",");
            page.new_line(hang);
        }
        annotated(page, index, row, hang);
    }
}

fn annotated(page: &mut Page<'_>, index: usize, row: &Row, indent: usize) {
    let layout = page.layout;
    match layout.graph.term(row.object) {
        Stored::Term(Term::Iri(class)) if layout.graph.iri(row.predicate) == rdf::TYPE.as_str() => {
            turtle::name(&mut page.pen, class);
        }
        _ => object(page, row.graph, row.object, indent),
    }
    for (reifier, block) in layout.annotations(index) {
        let is_named = !layout.is_anonymous(reifier);
        if is_named || block.is_none() {
            page.put(" ~");
        }
        if is_named {
            page.put(" ");
            term(page, reifier);
        }
        if let Some(block) = block {
            inside(page, [" {|", "|}"], block, indent);
        }
    }
}

fn object(page: &mut Page<'_>, graph: Id, node: Id, indent: usize) {
    let layout = page.layout;
    match nested(page, graph, node) {
        Some(block) if layout.blocks[block].is_list => list(page, block, indent),
        Some(block) => match only_reified(page, block) {
            Some((_, triple)) if layout.rows(block).nth(1).is_none() => {
                parts(page, ["<< ", " >>"], triple);
            }
            _ => inside(page, ["[", "]"], block, indent),
        },
        None if layout.is_anonymous(node) => page.put("[]"),
        None => match layout.graph.term(node) {
            Stored::Term(Term::Iri(iri)) if iri == rdf::NIL.as_str() => page.put("()"),
            Stored::Term(Term::Literal(text)) if text.value().contains('\n') => {
                turtle::long_literal(&mut page.pen, text);
            }
            _ => term(page, node),
        },
    }
}

fn inside(page: &mut Page<'_>, [open, close]: [&str; 2], block: usize, indent: usize) {
    let rows = page.layout.rows(block);
    page.put(open);
    let on_one_line = |page: &mut Page<'_>| {
        page.put(" ");
        objects(page, &rows.clone().collect(), indent);
        page.put(" ");
    };
    let is_short = rows.clone().nth(1).is_none() && rows.clone().all(|row| is_flat(page, &row));
    if !(is_short && page.try_on_line(on_one_line)) {
        page.new_line(indent + STEP);
        predicates(page, rows, indent + STEP);
        page.new_line(indent);
    }
    page.put(close);
}

fn list(page: &mut Page<'_>, block: usize, indent: usize) {
    let (items, graph) = (page.layout.items(block), page.layout.head(block).graph);
    page.put("(");
    let on_one_line = |page: &mut Page<'_>| {
        for item in items.clone() {
            page.put(" ");
            object(page, graph, item, indent);
        }
        page.put(" ");
    };
    let is_short = items.clone().nth(FEW).is_none()
        && items
            .clone()
            .all(|item| nested(page, graph, item).is_none());
    if !(is_short && page.try_on_line(on_one_line)) {
        for item in items {
            page.new_line(indent + STEP);
            object(page, graph, item, indent + STEP);
        }
        page.new_line(indent);
    }
    page.put(")");
}

fn term(page: &mut Page<'_>, id: Id) {
    match page.layout.graph.term(id) {
        Stored::Term(_) => page.with_term(id, turtle::term),
        Stored::Triple(triple) => parts(page, ["<<( ", " )>>"], triple),
    }
}

fn parts(page: &mut Page<'_>, [open, close]: [&str; 2], [subject, predicate, object]: [Id; 3]) {
    page.put(open);
    term(page, subject);
    page.put(" ");
    turtle::verb(&mut page.pen, page.layout.graph.iri(predicate));
    page.put(" ");
    term(page, object);
    page.put(close);
}
