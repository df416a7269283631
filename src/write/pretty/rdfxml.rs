//! RDF/XML for people. Each statement was checked as it came, so no `Err` is met here.

use oxrdf::vocab::rdf;

use super::graph::Row;
use super::page::Page;
use crate::graph::dictionary::{Id, Stored};
use crate::write::prefixes::{MAX_PREFIXES, Prefix};
use crate::write::rdfxml::{self, Name, Written};
use crate::write::terms::Term;

const STEP: usize = 2;

const HEADERS: [&str; 2] = [
    "http://iec.ch/TC57/61970-552/ModelDescription/1#FullModel",
    "http://iec.ch/TC57/61970-552/DifferenceModel/1#DifferenceModel",
];

pub(super) fn write(page: &mut Page<'_>, prefixes: &[Prefix]) -> Written {
    let graph = page.layout.graph;
    rdfxml::open_root(&mut page.pen, prefixes, "\n         ");
    if graph.ids().any(|id| graph.term(id).triple().is_some()) {
        page.put("\n         rdf:version=\"1.2\"");
    }
    page.put(">\n");
    // Readers of CIM look for its header first.
    for headers in [true, false] {
        let mut index = 0;
        while let Some(block) = page.root(index) {
            if is_header(page, block) == headers {
                page.new_line(STEP);
                node(page, page.layout.head(block).subject, Some(block), STEP)?;
                page.put("\n");
            }
            index += 1;
        }
    }
    page.put("\n</rdf:RDF>\n");
    Ok(())
}

fn is_header(page: &Page<'_>, block: usize) -> bool {
    let graph = page.layout.graph;
    let is_model = |row: &Row| {
        graph.iri(row.predicate) == rdf::TYPE.as_str()
            && matches!(graph.term(row.object), Stored::Term(Term::Iri(class)) if HEADERS.contains(&class))
    };
    page.pen.names_by_id && page.layout.rows(block).any(|(_, row)| is_model(row))
}

fn name<'p>(page: &mut Page<'p>, id: Id) -> Written<Name<'p>> {
    let name = Name::of(&mut page.pen, page.layout.graph.iri(id))?;
    if let Some(namespace) = name.undeclared()
        && page.undeclared.len() < MAX_PREFIXES
        && !page.undeclared.contains(&namespace)
    {
        page.undeclared.push(namespace);
    }
    Ok(name)
}

/// The first type that can name the node element, with its row.
fn class<'p>(page: &mut Page<'p>, block: usize) -> Option<(usize, Name<'p>)> {
    let layout = page.layout;
    layout
        .rows(block)
        .take_while(|(_, row)| layout.graph.iri(row.predicate) == rdf::TYPE.as_str())
        .filter(|&(index, _)| layout.annotations(index).next().is_none())
        .find_map(|(index, row)| Some((index, name(page, row.object).ok()?)))
}

fn node(page: &mut Page<'_>, subject: Id, block: Option<usize>, indent: usize) -> Written {
    let layout = page.layout;
    let class = block.and_then(|block| class(page, block));
    let element = class.map_or(Name::DESCRIPTION, |class| class.1);
    element.open(&mut page.pen)?;
    if !layout.is_anonymous(subject) {
        page.with_term(subject, |pen, term| {
            // A subject has one block, and may be named anywhere else.
            let id = block.and_then(|_| rdfxml::id_of(pen, term));
            rdfxml::name_subject(pen, id.as_deref(), term)
        })?;
    }
    let rows = block.into_iter().flat_map(|block| layout.rows(block));
    let rows = rows.filter(|row| class.is_none_or(|class| class.0 != row.0));
    properties(page, element, rows, indent)
}

/// The rest of an element whose start tag is open.
fn properties<'r>(
    page: &mut Page<'_>,
    element: Name<'_>,
    rows: impl Iterator<Item = (usize, &'r Row)>,
    indent: usize,
) -> Written {
    let mut rows = rows.peekable();
    if rows.peek().is_none() {
        page.put("/>");
        return Ok(());
    }
    page.put(">");
    for (index, row) in rows {
        page.new_line(indent + STEP);
        let reifier = page.layout.annotations(index).next().map(|a| a.0);
        property(page, [row.predicate, row.object], reifier, indent + STEP)?;
    }
    page.new_line(indent);
    element.close(&mut page.pen);
    Ok(())
}

fn nested(page: &Page<'_>, node: Id) -> Option<usize> {
    if !page.layout.is_anonymous(node) {
        return None;
    }
    page.layout.block(0, node)
}

fn property(
    page: &mut Page<'_>,
    [predicate, object]: [Id; 2],
    reifier: Option<Id>,
    indent: usize,
) -> Written {
    let (layout, element) = (page.layout, name(page, predicate)?);
    element.open(&mut page.pen)?;
    if let Some(reifier) = reifier {
        page.with_term(reifier, |pen, term| match term {
            Term::Blank(label) => {
                pen.put_all([" rdf:annotationNodeID=\"", label, "\""]);
                Ok(())
            }
            _ => rdfxml::node_attribute(pen, "annotation", term),
        })?;
    }
    match (layout.graph.term(object), nested(page, object)) {
        (Stored::Triple([subject, predicate, object]), _) => {
            page.put(" rdf:parseType=\"Triple\">");
            page.new_line(indent + STEP);
            page.put("<rdf:Description");
            page.with_term(subject, |pen, term| {
                rdfxml::node_attribute(pen, "about", term)
            })?;
            page.put(">");
            page.new_line(indent + 2 * STEP);
            property(page, [predicate, object], None, indent + 2 * STEP)?;
            page.new_line(indent + STEP);
            Name::DESCRIPTION.close(&mut page.pen);
        }
        (_, Some(block)) if layout.blocks[block].is_list => {
            page.put(" rdf:parseType=\"Collection\">");
            for item in layout.items(block) {
                page.new_line(indent + STEP);
                node(page, item, nested(page, item), indent + STEP)?;
            }
        }
        (_, Some(block)) if class(page, block).is_some() => {
            page.put(">");
            page.new_line(indent + STEP);
            node(page, object, Some(block), indent + STEP)?;
        }
        (_, block) if layout.is_anonymous(object) => {
            page.put(" rdf:parseType=\"Resource\"");
            let rows = block.into_iter().flat_map(|block| layout.rows(block));
            return properties(page, element, rows, indent);
        }
        _ => return page.with_term(object, |pen, term| rdfxml::object(pen, element, term)),
    }
    page.new_line(indent);
    element.close(&mut page.pen);
    Ok(())
}
