//! Turtle and TriG, in which neighbouring statements share their graph, subject and predicate.

use std::convert::Infallible;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{LiteralRef, NamedNodeRef, QuadRef};

use super::nquads;
use super::pen::{Pen, in_string};
use super::prefixes::Prefix;
use super::spellings::Spellings;
use super::terms::{Last, Parts, Suffix, Term, graph_name};
use crate::common::text::escape::{self, Buffer, Case};
use crate::common::text::name_chars::{ascii_name_end, is_ncname_char, is_ncname_start};

#[derive(Clone, Default)]
pub(super) struct Turtle {
    graph: Last,
    subject: Last,
    /// With whether each is `rdf:type`.
    predicates: Spellings<bool>,
    /// Classes and datatypes.
    types: Spellings<()>,
    /// How many of the prefixes have been declared, or `None` before the base has.
    declared: Option<usize>,
}

impl Turtle {
    #[inline]
    pub fn write(&mut self, pen: &mut Pen, quad: &QuadRef<'_>) {
        if self.declared != Some(pen.prefixes().all().len()) {
            self.declare(pen);
        }
        let (subject, predicate) = (Term::new(quad.subject), quad.predicate.as_str());
        let graph = graph_name(quad.graph_name).map(Term::new);
        if !self.graph.is(graph) {
            self.close(pen);
            self.graph.set(graph);
            if let Some(graph) = graph {
                term(pen, graph);
                pen.put(" {\n");
            }
        }
        let has_subject = self.subject.is(subject);
        let Ok(verb) = self
            .predicates
            .get::<Infallible>(predicate, pen, |pen, iri| {
                verb(pen, iri);
                pen.put(" ");
                Ok(iri == rdf::TYPE.as_str())
            });
        if has_subject && verb.is_repeated {
            pen.put(" , ");
        } else {
            if has_subject {
                pen.put(" ;\n\t");
            } else {
                end_statement(&self.subject, pen);
            }
            if graph.is_some() {
                pen.put("\t");
            }
            if !has_subject {
                self.subject.set(subject);
                term(pen, subject);
                pen.put(" ");
            }
            pen.put_piece(&verb.text);
        }
        match Term::new(quad.object) {
            Term::Iri(class) if verb.facts => self.put_type(pen, class),
            Term::Literal(value) => literal(pen, value, |pen, iri| self.put_type(pen, iri)),
            Term::Iri(iri) if pen.base.is_none() => name(pen, iri),
            object => term(pen, object),
        }
    }

    fn put_type(&mut self, pen: &mut Pen, iri: &str) {
        let Ok(spelling) = self.types.get::<Infallible>(iri, pen, |pen, iri| {
            name(pen, iri);
            Ok(())
        });
        pen.put_piece(&spelling.text);
    }

    /// Declares the new prefixes, outside any statement or graph.
    #[cold]
    fn declare(&mut self, pen: &mut Pen) {
        self.close(pen);
        if self.declared.is_none() {
            declare_base(pen);
        }
        let prefixes = pen.prefixes().clone();
        declare_prefixes(pen, &prefixes.all()[self.declared.unwrap_or(0)..]);
        self.declared = Some(prefixes.all().len());
        self.predicates.clear();
        self.types.clear();
    }

    fn close(&mut self, pen: &mut Pen) {
        end_statement(&self.subject, pen);
        if self.graph.is_some() {
            pen.put("}\n");
        }
        self.subject.set(None);
        self.graph.set(None);
    }

    pub fn finish(&mut self, pen: &mut Pen) {
        self.declare(pen);
    }
}

fn end_statement(subject: &Last, pen: &mut Pen) {
    if subject.is_some() {
        pen.put(" .\n");
    }
}

/// Whether an XML name is a `PN_PREFIX` too.
pub(super) fn can_declare(name: &str) -> bool {
    !name.starts_with('_') && !name.ends_with('.')
}

pub(super) fn declare_base(pen: &mut Pen) {
    if let Some(base) = pen.declared_base() {
        pen.put_all(["@base <", &base, "> .\n"]);
    }
}

#[inline]
fn has_declared_base(pen: &Pen) -> bool {
    pen.base.as_ref().is_some_and(|base| base.is_declared)
}

pub(super) fn declare_prefixes(pen: &mut Pen, prefixes: &[Prefix]) {
    for Prefix { name, iri } in prefixes {
        let reference = pen.relative(iri).filter(|_| !has_declared_base(pen));
        let iri = reference.as_deref().unwrap_or(iri);
        pen.put_all(["@prefix ", name, ": <", iri, "> .\n"]);
    }
}

#[inline]
pub(super) fn verb(pen: &mut Pen, predicate: &str) {
    if predicate == rdf::TYPE.as_str() {
        pen.put("a");
    } else {
        name(pen, predicate);
    }
}

/// An IRI of a vocabulary, which is better prefixed than relative.
#[inline]
pub(super) fn name(pen: &mut Pen, iri: &str) {
    if let Some((prefix, local)) = pen.split(iri, is_local_name) {
        pen.put_prefix(prefix);
        pen.put_all([":", local]);
    } else {
        pen.put_all(["<", pen.relative(iri).as_deref().unwrap_or(iri), ">"]);
    }
}

#[inline]
pub(super) fn term(pen: &mut Pen, of: Term<'_>) {
    match of {
        Term::Iri(iri)
            if has_declared_base(pen)
                && let Some(reference) = pen.relative(iri) =>
        {
            pen.put_all(["<", &reference, ">"]);
        }
        Term::Iri(iri) => name(pen, iri),
        Term::Blank(label) => pen.put_all(["_:", label]),
        Term::Literal(value) => literal(pen, value, name),
        Term::Triple(triple) => triple_term(pen, Term::all(triple)),
    }
}

fn triple_term(pen: &mut Pen, parts: Parts<'_>) {
    let Parts {
        subject,
        predicate,
        object,
    } = parts;
    pen.put("<<( ");
    term(pen, subject);
    pen.put(" ");
    verb(pen, predicate);
    pen.put(" ");
    term(pen, object);
    pen.put(" )>>");
}

#[inline]
fn literal(pen: &mut Pen, literal: LiteralRef<'_>, put_datatype: impl FnOnce(&mut Pen, &str)) {
    let suffix = Suffix::of(literal);
    if matches!(suffix, Suffix::Datatype(datatype) if is_bare(literal.value(), datatype)) {
        return pen.put(literal.value());
    }
    pen.put("\"");
    pen.put_string(literal.value());
    pen.put("\"");
    put_suffix(pen, suffix, put_datatype);
}

/// A literal with its line feeds as they are.
pub(super) fn long_literal(pen: &mut Pen, literal: LiteralRef<'_>) {
    pen.put("\"\"\"");
    let Ok(()) = escape::replace::<_, Infallible>(
        literal.value(),
        in_string,
        &mut pen.text,
        |c, rest, out| {
            let stays = match c {
                // Some readers miss an escape that comes right after a quote.
                '"' => rest[1..].chars().next().is_some_and(stays_in_long_string),
                _ => stays_in_long_string(c),
            };
            if stays {
                out.append_char(c);
            } else {
                escape::string_char(c, Case::Upper, out);
            }
            Ok(())
        },
    );
    pen.put("\"\"\"");
    put_suffix(pen, Suffix::of(literal), name);
}

fn stays_in_long_string(c: char) -> bool {
    matches!(c, '\n' | '\t')
        || !matches!(
            c,
            '\0'..' ' | '"' | '\\' | '\u{7F}' | '\u{FFFE}' | '\u{FFFF}'
        )
}

#[inline]
fn put_suffix(pen: &mut Pen, suffix: Suffix<'_>, put_datatype: impl FnOnce(&mut Pen, &str)) {
    match suffix {
        Suffix::None => {}
        Suffix::Language(tag, direction) => nquads::language(pen, tag, direction),
        Suffix::Datatype(datatype) => {
            pen.put("^^");
            put_datatype(pen, datatype.as_str());
        }
    }
}

/// Whether it can go without quotes. Forms such as `+007` and `1.e3` could, but readers respell them.
fn is_bare(text: &str, datatype: NamedNodeRef<'_>) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let is_whole = |text: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        is_digits(digits) && (digits == "0" || !digits.starts_with('0'))
    };
    let is_decimal = |text: &str| {
        text.split_once('.')
            .is_some_and(|(a, b)| is_whole(a) && is_digits(b))
    };
    match datatype {
        xsd::INTEGER => is_whole(text) && text != "-0",
        xsd::DECIMAL => is_decimal(text),
        xsd::DOUBLE => text
            .split_once(['e', 'E'])
            .is_some_and(|(mantissa, exponent)| {
                (is_whole(mantissa) || is_decimal(mantissa)) && is_whole(exponent)
            }),
        xsd::BOOLEAN => matches!(text, "true" | "false"),
        _ => false,
    }
}

/// Whether the text from `start` on is a `PN_LOCAL` as it stands. Backslashes would allow more, but
/// not every reader takes them.
#[inline]
fn is_local_name(iri: &str, start: usize) -> bool {
    let (bytes, plain) = (iri.as_bytes(), ascii_name_end(iri.as_bytes(), start));
    if matches!(bytes[start..], [b'.' | b'-', ..] | [.., b'.']) {
        return false;
    }
    plain == iri.len()
        || iri[plain..]
            .char_indices()
            .all(|(at, c)| match bytes[plain + at..] {
                [b'%', a, b, ..] => a.is_ascii_hexdigit() && b.is_ascii_hexdigit(),
                _ if plain + at == start => is_ncname_start(c) || c == ':',
                _ => is_ncname_char(c) || c == ':',
            })
}
