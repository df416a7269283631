//! JSON-LD for people.

use oxrdf::vocab::rdf;

use super::page::{FEW, Page, by_predicate};
use crate::graph::dictionary::{Id, Stored};
use crate::write::jsonld;
use crate::write::prefixes::Prefix;
use crate::write::terms::Term;

const STEP: usize = 2;

/// The members of an object or an array, a line each.
struct Members {
    indent: usize,
    is_empty: bool,
}

impl Members {
    fn open(page: &mut Page<'_>, bracket: &str, outer: usize) -> Self {
        page.put(bracket);
        Self {
            indent: outer + STEP,
            is_empty: true,
        }
    }

    fn next(&mut self, page: &mut Page<'_>, start: &str) {
        if !std::mem::take(&mut self.is_empty) {
            page.put(",");
        }
        page.new_line(self.indent);
        page.put(start);
    }

    fn close(self, page: &mut Page<'_>, bracket: &str) {
        if !self.is_empty {
            page.new_line(self.indent - STEP);
        }
        page.put(bracket);
    }
}

pub(super) fn write(page: &mut Page<'_>, prefixes: &[Prefix], streams: bool) {
    let mut document = Members::open(page, "{", 0);
    document.next(page, "\"@context\": ");
    let mut context = Members::open(page, "{", STEP);
    for (key, value) in jsonld::context_entries(&page.pen, prefixes, streams) {
        context.next(page, &format!("{key}: {value}"));
    }
    context.close(page, "}");
    document.next(page, "\"@graph\": ");
    let (mut nodes, mut index) = (Members::open(page, "[", STEP), 0);
    graph(page, 0, &mut nodes, &mut index);
    while let Some(block) = page.root(index) {
        next_node(page, &mut nodes);
        let (name, mut object) = (
            page.layout.head(block).graph,
            Members::open(page, "{", nodes.indent),
        );
        object.next(page, "\"@id\": ");
        page.with_term(name, jsonld::id);
        object.next(page, "\"@graph\": ");
        let mut inner = Members::open(page, "[", object.indent);
        graph(page, name, &mut inner, &mut index);
        inner.close(page, "]");
        object.close(page, "}");
    }
    nodes.close(page, "]");
    document.close(page, "}\n");
}

/// Leaves a blank line after the node before.
fn next_node(page: &mut Page<'_>, nodes: &mut Members) {
    if !nodes.is_empty {
        page.put(",\n");
        nodes.is_empty = true;
    }
    nodes.next(page, "");
}

fn graph(page: &mut Page<'_>, name: Id, nodes: &mut Members, index: &mut usize) {
    while let Some(block) = page
        .root(*index)
        .filter(|&b| page.layout.head(b).graph == name)
    {
        next_node(page, nodes);
        node(page, block, nodes.indent);
        *index += 1;
    }
}

fn node(page: &mut Page<'_>, block: usize, indent: usize) {
    let (layout, head) = (page.layout, page.layout.head(block));
    let mut object = Members::open(page, "{", indent);
    if !layout.is_anonymous(head.subject) {
        object.next(page, "\"@id\": ");
        page.with_term(head.subject, jsonld::id);
    }
    for group in by_predicate(layout.rows(block)) {
        let predicate = layout.graph.iri(group[0].1.predicate);
        let objects: Vec<_> = group.iter().map(|row| row.1.object).collect();
        let is_class = |&id: &Id| {
            predicate == rdf::TYPE.as_str()
                && matches!(layout.graph.term(id), Stored::Term(Term::Iri(_)))
        };
        let (classes, others) = objects.split_at(objects.partition_point(is_class));
        if !classes.is_empty() {
            object.next(page, "\"@type\": ");
            let class =
                |page: &mut Page<'_>, id, _| jsonld::name(&mut page.pen, layout.graph.iri(id));
            values(page, classes, object.indent, &class);
        }
        if !others.is_empty() {
            object.next(page, "");
            jsonld::name(&mut page.pen, predicate);
            page.put(": ");
            values(page, others, object.indent, &|page, id, indent| {
                value(page, head.graph, id, indent)
            });
        }
    }
    object.close(page, "}");
}

type Item<'i> = &'i dyn Fn(&mut Page<'_>, Id, usize);

fn values(page: &mut Page<'_>, ids: &[Id], indent: usize, item: Item<'_>) {
    match ids {
        [only] => item(page, *only, indent),
        _ => array(page, ids.iter().copied(), indent, item),
    }
}

fn array(
    page: &mut Page<'_>,
    ids: impl Iterator<Item = Id> + Clone,
    indent: usize,
    item: Item<'_>,
) {
    let on_one_line = |page: &mut Page<'_>| {
        for (number, id) in ids.clone().enumerate() {
            page.put(if number == 0 { "[" } else { ", " });
            item(page, id, indent);
        }
        page.put("]");
    };
    let is_short =
        ids.clone().nth(FEW).is_none() && !ids.clone().any(|id| page.layout.is_anonymous(id));
    if !(is_short && page.try_on_line(on_one_line)) {
        let mut array = Members::open(page, "[", indent);
        for id in ids {
            array.next(page, "");
            item(page, id, array.indent);
        }
        array.close(page, "]");
    }
}

fn value(page: &mut Page<'_>, graph: Id, id: Id, indent: usize) {
    let layout = page.layout;
    if layout.graph.iri(id) == rdf::NIL.as_str() {
        return page.put("{ \"@list\": [] }");
    }
    if !layout.is_anonymous(id) {
        return page.with_term(id, jsonld::value::<true>);
    }
    match layout.block(graph, id) {
        None => page.put("{}"),
        Some(block) if layout.blocks[block].is_list => {
            page.put("{ \"@list\": ");
            array(page, layout.items(block), indent, &|page, id, indent| {
                value(page, graph, id, indent)
            });
            page.put(" }");
        }
        Some(block) => node(page, block, indent),
    }
}
