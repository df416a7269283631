//! How JSON-LD spells terms and a context, and which terms it refuses.

use hashbrown::HashSet;
use oxilangtag::LanguageTag;

use crate::common::error::Excerpt;
use crate::common::terms::{STREAMING_TERM, iri};
use crate::common::text::name_chars::ascii_name_end;
use crate::write::pen::Pen;
use crate::write::prefixes::{Prefix, Prefixes};
use crate::write::terms::{Suffix, Term};

/// A JSON-LD reader drops statements with ill-formed terms, and does not say so. `Ok` has the
/// term's IRI or datatype.
#[inline]
pub(in crate::write) fn check(term: Term<'_>) -> Result<Option<&str>, String> {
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

/// Puts the [`name`] for a sound IRI, and tells whether that [is mistaken](is_mistaken_for_compact).
pub(super) fn checked_name(pen: &mut Pen, iri: &str) -> Result<bool, String> {
    check(Term::Iri(iri))?;
    name(pen, iri);
    Ok(is_mistaken_for_compact(pen, iri))
}

pub(in crate::write) fn can_declare(name: &str, iri: &str) -> bool {
    !["", "_", STREAMING_TERM.0].contains(&name)
        && iri.ends_with([':', '/', '?', '#', '[', ']', '@'])
}

/// The scheme of an IRI that has the shape of a compact one.
#[inline]
pub(in crate::write) fn as_prefix(iri: &str) -> Option<&str> {
    if iri.starts_with("http://") || iri.starts_with("https://") {
        return None;
    }
    let colon = iri.bytes().position(|byte| byte == b':')?;
    (!iri[colon..].starts_with("://")).then(|| &iri[..colon])
}

fn is_suffix(iri: &str, start: usize) -> bool {
    !matches!(iri.as_bytes()[start..], [] | [b'/', b'/', ..])
}

/// Whether a reader would take the IRI's scheme for one of the prefixes.
#[inline]
pub(super) fn is_mistaken_for_compact(pen: &mut Pen, iri: &str) -> bool {
    as_prefix(iri).is_some_and(|scheme| pen.prefixes().has_name(scheme))
        && split(pen, iri).is_none()
}

/// The prefix, by its index, and the suffix of an IRI that can be made compact.
#[inline]
pub(super) fn split<'i>(pen: &mut Pen, iri: &'i str) -> Option<(usize, &'i str)> {
    pen.split(iri, is_suffix)
}

/// Whether an IRI that has a prefix is sound by its `suffix` alone, as prefixes have been checked.
#[inline]
pub(super) fn is_plain_suffix(iri: &str, suffix: &str) -> bool {
    let (bytes, start) = (iri.as_bytes(), iri.len() - suffix.len());
    matches!(bytes[..start], [.., b'/' | b'#']) && ascii_name_end(bytes, start) == iri.len()
}

/// The IRIs in a context are themselves expanded by its terms, so no term may be a scheme there.
pub(in crate::write) fn without_schemes(pen: &Pen) -> Prefixes {
    let all = pen.prefixes().all();
    let schemes: HashSet<_> = all.iter().filter_map(|p| as_prefix(&p.iri)).collect();
    all.iter().filter(|p| !schemes.contains(&*p.name)).collect()
}

/// The entries of the context. Neither an XML name nor a valid IRI holds anything that JSON escapes.
pub(in crate::write) fn context_entries(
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

pub(in crate::write) fn open(pen: &mut Pen) {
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
pub(in crate::write) fn name(pen: &mut Pen, iri: &str) {
    let parts = split(pen, iri);
    split_name(pen, iri, parts);
}

/// The same, for an IRI that has been [`split`].
#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(super) fn split_name(pen: &mut Pen, iri: &str, parts: Option<(usize, &str)>) {
    pen.put("\"");
    match parts {
        Some((prefix, suffix)) => {
            pen.put_prefix(prefix);
            pen.put_all([":", suffix, "\""]);
        }
        None => pen.put_all([iri, "\""]),
    }
}

#[inline]
pub(in crate::write) fn id(pen: &mut Pen, node: Term<'_>) {
    match node {
        Term::Blank(label) => pen.put_all(["\"_:", label, "\""]),
        Term::Iri(iri) => match pen.relative(iri) {
            Some(reference) => pen.put_all(["\"", &reference, "\""]),
            None => name(pen, iri),
        },
        _ => unreachable!("only an object is a literal, and a triple term is refused"),
    }
}

/// A node reference or a value, whose punctuation may be `PADDED` with spaces.
#[inline]
pub(in crate::write) fn value<const PADDED: bool>(pen: &mut Pen, object: Term<'_>) {
    if let Term::Literal(value) = object {
        return literal::<PADDED>(pen, value.value(), Suffix::of(value), name);
    }
    let space = if PADDED { " " } else { "" };
    pen.put_all(["{", space, "\"@id\":", space]);
    id(pen, object);
    pen.put_all([space, "}"]);
}

#[inline]
pub(super) fn literal<const PADDED: bool>(
    pen: &mut Pen,
    text: &str,
    suffix: Suffix<'_>,
    put_datatype: impl FnOnce(&mut Pen, &str),
) {
    let space = if PADDED { " " } else { "" };
    match suffix {
        Suffix::None => string(pen, text),
        Suffix::Datatype(datatype) => {
            pen.put_all(["{", space, "\"@type\":", space]);
            put_datatype(pen, datatype.as_str());
            pen.put_all([",", space, "\"@value\":", space]);
            string(pen, text);
            pen.put_all([space, "}"]);
        }
        Suffix::Language(tag, direction) => {
            pen.put_all(["{", space, "\"@value\":", space]);
            string(pen, text);
            pen.put_all([",", space, "\"@language\":", space, "\""]);
            pen.put_language(tag);
            pen.put("\"");
            if let Some(direction) = direction {
                pen.put_all([",", space, "\"@direction\":", space, "\"", direction, "\""]);
            }
            pen.put_all([space, "}"]);
        }
    }
}

#[inline]
fn string(pen: &mut Pen, text: &str) {
    pen.put("\"");
    pen.put_string(text);
    pen.put("\"");
}
