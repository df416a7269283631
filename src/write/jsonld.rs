//! JSON-LD: one `@context`, then a `@graph` with a line for each run of one subject. NDJSON-LD
//! has only those lines, with IRIs in full.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashSet};
use oxilangtag::LanguageTag;
use oxrdf::vocab::rdf;
use oxrdf::{LiteralRef, QuadRef};

use super::pen::Pen;
use super::prefixes::{Prefix, Prefixes};
use super::terms::{Last, Parts, Suffix, Term, graph_name};
use crate::common::error::Excerpt;
use crate::common::terms::{STREAMING_TERM, iri};

/// The keys of a node object have to be remembered, so a long one is cut.
const MAX_STATEMENTS: usize = 1000;

#[derive(Clone, Default)]
pub(super) struct JsonLd {
    graph: Last,
    subject: Last,
    predicate: Last,
    /// The open array is that of `@type`.
    is_in_types: bool,
    /// The hashes of the open node object's keys, since none may come twice.
    keys: Vec<u64>,
    hasher: DefaultHashBuilder,
    /// The statements that the line may yet take.
    room: usize,
    /// Each line is a document.
    is_lines: bool,
}

impl JsonLd {
    pub fn lines() -> Self {
        Self {
            is_lines: true,
            ..Self::default()
        }
    }

    #[inline]
    pub fn write(&mut self, pen: &mut Pen, quad: QuadRef<'_>) -> Result<(), String> {
        let Parts {
            subject,
            predicate,
            object,
        } = Term::all(quad);
        let graph = graph_name(quad.graph_name).map(Term::new);
        let is_type = predicate == rdf::TYPE.as_str() && matches!(object, Term::Iri(_));
        let has_node = self.room > 0 && self.subject.is(subject) && self.graph.is(graph);
        let has_key =
            has_node && self.is_in_types == is_type && self.predicate.is(Term::Iri(predicate));
        // Terms that the previous statement had have been checked already.
        let new = [
            Some(object),
            (!has_key).then_some(Term::Iri(predicate)),
            (!has_node).then_some(subject),
            graph.filter(|_| !has_node),
        ];
        let mut is_mistaken = false;
        for term in new.into_iter().flatten() {
            if self.is_lines && matches!(term, Term::Blank(_)) {
                return Err("a blank node, since each line has its own".into());
            }
            is_mistaken |= check(term)?.is_some_and(|iri| is_mistaken_for_compact(pen, iri));
        }
        if is_mistaken {
            self.write_in_full(pen, quad, is_type);
            return Ok(());
        }
        if has_key {
            pen.put(",");
        } else {
            let key = self.hasher.hash_one(predicate);
            let needs_node = is_type || self.keys.contains(&key);
            if !has_node || needs_node && self.is_lines {
                self.start_line(pen, subject, graph, "");
            } else if needs_node {
                // Types come first, where no reader has to go back for them.
                pen.put("]},");
                self.start_node(pen, subject, "");
            } else {
                pen.put("]");
            }
            self.keys.push(key);
            self.start_key(pen, predicate, is_type);
        }
        self.room -= 1;
        item(pen, object, is_type);
        Ok(())
    }

    /// A line of its own, with the context switched off.
    #[cold]
    fn write_in_full(&mut self, pen: &mut Pen, quad: QuadRef<'_>, is_type: bool) {
        let Parts {
            subject,
            predicate,
            object,
        } = Term::all(quad);
        let (plain, graph) = (&mut Pen::default(), graph_name(quad.graph_name));
        self.start_line(plain, subject, graph.map(Term::new), "\"@context\":null,");
        self.start_key(plain, predicate, is_type);
        item(plain, object, is_type);
        pen.text.append(&mut plain.text);
        self.room = 0;
    }

    fn start_line(
        &mut self,
        pen: &mut Pen,
        subject: Term<'_>,
        graph: Option<Term<'_>>,
        mut context: &str,
    ) {
        match (self.end_line(pen), self.is_lines) {
            (true, false) => pen.put(",\n"),
            (false, true) => {}
            _ => pen.put("\n"),
        }
        if let Some(graph) = graph {
            self.start_node(pen, graph, std::mem::take(&mut context));
            pen.put(",\"@graph\":[");
        }
        self.start_node(pen, subject, context);
        self.subject.set(subject);
        self.graph.set(graph);
        self.room = MAX_STATEMENTS;
    }

    fn start_node(&mut self, pen: &mut Pen, node: Term<'_>, context: &str) {
        pen.put_all(["{", context, "\"@id\":"]);
        id(pen, node);
        self.keys.clear();
    }

    fn start_key(&mut self, pen: &mut Pen, predicate: &str, is_type: bool) {
        if is_type {
            pen.put(",\"@type\":[");
        } else {
            pen.put(",");
            name(pen, predicate);
            pen.put(":[");
        }
        self.predicate.set(Term::Iri(predicate));
        self.is_in_types = is_type;
    }

    /// Tells whether there was a line.
    fn end_line(&self, pen: &mut Pen) -> bool {
        if self.subject.is_some() {
            pen.put(if self.graph.is_some() { "]}]}" } else { "]}" });
        }
        self.subject.is_some()
    }

    pub fn finish(&mut self, pen: &mut Pen) {
        match (self.end_line(pen), self.is_lines) {
            (_, false) => pen.put("\n]}\n"),
            (true, true) => pen.put("\n"),
            (false, true) => {}
        }
    }
}

/// A JSON-LD reader drops statements with ill-formed terms, and does not say so. `Ok` has the
/// term's IRI or datatype.
#[inline]
pub(super) fn check(term: Term<'_>) -> Result<Option<&str>, String> {
    let iri = match term {
        Term::Iri(iri) => iri,
        Term::Blank(_) => return Ok(None),
        Term::Triple(_) => return Err("a triple term".into()),
        Term::Literal(literal) => match Suffix::of(literal) {
            Suffix::Datatype(datatype) => datatype.as_str(),
            Suffix::Language(tag, _) if LanguageTag::parse(tag).is_err() => {
                return Err(format!("the ill-formed language tag {}", Excerpt(tag)));
            }
            _ => return Ok(None),
        },
    };
    if !iri::is_valid(iri) {
        return Err(format!("the invalid IRI <{}>", Excerpt(iri)));
    }
    Ok(Some(iri))
}

pub(super) fn can_declare(name: &str, iri: &str) -> bool {
    !["", "_", STREAMING_TERM.0].contains(&name)
        && iri.ends_with([':', '/', '?', '#', '[', ']', '@'])
}

/// The scheme of an IRI that has the shape of a compact one.
#[inline]
pub(super) fn as_prefix(iri: &str) -> Option<&str> {
    if iri.starts_with("http://") || iri.starts_with("https://") {
        return None;
    }
    let colon = iri.bytes().position(|byte| byte == b':')?;
    (!iri[colon..].starts_with("://")).then(|| &iri[..colon])
}

fn is_suffix(iri: &str, start: usize) -> bool {
    !matches!(iri.as_bytes()[start..], [] | [b'/', b'/', ..])
}

#[inline]
fn is_mistaken_for_compact(pen: &mut Pen, iri: &str) -> bool {
    as_prefix(iri).is_some_and(|scheme| pen.prefixes().has_name(scheme))
        && pen.split(iri, is_suffix).is_none()
}

/// The IRIs in a context are themselves expanded by its terms, so no term may be a scheme there.
pub(super) fn without_schemes(pen: &Pen) -> Prefixes {
    let all = pen.prefixes().all();
    let schemes: HashSet<_> = all.iter().filter_map(|p| as_prefix(&p.iri)).collect();
    all.iter().filter(|p| !schemes.contains(&*p.name)).collect()
}

/// The entries of the context. Neither an XML name nor a valid IRI holds anything that JSON escapes.
pub(super) fn context_entries(
    pen: &Pen,
    prefixes: &[Prefix],
    streams: bool,
) -> Vec<(String, String)> {
    let mut entries = Vec::new();
    let mut add =
        |(key, value): (&str, &str)| entries.push((format!("\"{key}\""), format!("\"{value}\"")));
    if let Some(base) = pen.declared_base() {
        add(("@base", &base));
    }
    if streams {
        add(STREAMING_TERM);
    }
    for prefix in prefixes {
        add((&prefix.name, &prefix.iri));
    }
    entries
}

pub(super) fn open(pen: &mut Pen) {
    pen.set_prefixes(without_schemes(pen));
    let entries = context_entries(pen, pen.prefixes().all(), true);
    let entries: Vec<_> = entries.iter().map(|(k, v)| format!("{k}:{v}")).collect();
    pen.put_all([
        "{\"@context\":{\n",
        &entries.join(",\n"),
        "\n},\"@graph\":[",
    ]);
}

/// An IRI where a relative one would be taken against the vocabulary.
#[inline]
pub(super) fn name(pen: &mut Pen, iri: &str) {
    pen.put("\"");
    match pen.split(iri, is_suffix) {
        Some((prefix, suffix)) => {
            pen.put_prefix(prefix);
            pen.put_all([":", suffix, "\""]);
        }
        None => pen.put_all([iri, "\""]),
    }
}

#[inline]
pub(super) fn id(pen: &mut Pen, node: Term<'_>) {
    match node {
        Term::Blank(label) => pen.put_all(["\"_:", label, "\""]),
        Term::Iri(iri) => match pen.relative(iri) {
            Some(reference) => pen.put_all(["\"", &reference, "\""]),
            None => name(pen, iri),
        },
        _ => unreachable!("only an object is a literal, and a triple term is refused"),
    }
}

#[inline]
fn item(pen: &mut Pen, object: Term<'_>, is_type: bool) {
    match object {
        Term::Iri(class) if is_type => name(pen, class),
        _ => value(pen, object, ""),
    }
}

/// A node reference or a value. `space` pads the punctuation.
#[inline]
pub(super) fn value(pen: &mut Pen, object: Term<'_>, space: &str) {
    if let Term::Literal(value) = object {
        return literal(pen, value, space);
    }
    pen.put_all(["{", space, "\"@id\":", space]);
    id(pen, object);
    pen.put_all([space, "}"]);
}

#[inline]
fn literal(pen: &mut Pen, literal: LiteralRef<'_>, space: &str) {
    let suffix = Suffix::of(literal);
    if !matches!(suffix, Suffix::None) {
        pen.put_all(["{", space]);
        if let Suffix::Datatype(datatype) = suffix {
            pen.put_all(["\"@type\":", space]);
            name(pen, datatype.as_str());
            pen.put_all([",", space]);
        }
        pen.put_all(["\"@value\":", space]);
    }
    pen.put("\"");
    pen.put_string(literal.value());
    pen.put("\"");
    if let Suffix::Language(tag, direction) = suffix {
        pen.put_all([",", space, "\"@language\":", space, "\""]);
        pen.put_language(tag);
        pen.put("\"");
        if let Some(direction) = direction {
            pen.put_all([",", space, "\"@direction\":", space, "\"", direction, "\""]);
        }
    }
    if !matches!(suffix, Suffix::None) {
        pen.put_all([space, "}"]);
    }
}
