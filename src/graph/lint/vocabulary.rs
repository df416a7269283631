//! IRIs that are meant to be a well-known term, and are not.

use std::sync::LazyLock;

use hashbrown::HashSet;

use super::{Finding, terms};
use crate::Code;
use crate::common::error::Excerpt;

pub(super) struct Vocabulary {
    prefix: &'static str,
    pub namespace: &'static str,
    /// Lists of names. With none, the vocabulary is open, or not known well enough.
    names: &'static [&'static str],
}

const fn vocabulary(
    prefix: &'static str,
    namespace: &'static str,
    names: &'static [&'static str],
) -> Vocabulary {
    Vocabulary {
        prefix,
        namespace,
        names,
    }
}

pub(super) const XSD: Vocabulary = vocabulary(
    "xsd",
    "http://www.w3.org/2001/XMLSchema#",
    &[terms::XSD_DATATYPES, terms::XSD_FACETS],
);

/// People take the terms of the first three for each other's.
const VOCABULARIES: &[Vocabulary] = &[
    vocabulary(
        "rdf",
        "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
        &[terms::RDF],
    ),
    vocabulary(
        "rdfs",
        "http://www.w3.org/2000/01/rdf-schema#",
        &[terms::RDFS],
    ),
    vocabulary("owl", "http://www.w3.org/2002/07/owl#", &[terms::OWL]),
    XSD,
    vocabulary(
        "skos",
        "http://www.w3.org/2004/02/skos/core#",
        &[terms::SKOS],
    ),
    vocabulary("sh", "http://www.w3.org/ns/shacl#", &[terms::SH]),
    vocabulary("prov", "http://www.w3.org/ns/prov#", &[terms::PROV]),
    vocabulary("dcterms", "http://purl.org/dc/terms/", &[terms::DCTERMS]),
    vocabulary("dc", "http://purl.org/dc/elements/1.1/", &[]),
    vocabulary("dcat", "http://www.w3.org/ns/dcat#", &[]),
    vocabulary("foaf", "http://xmlns.com/foaf/0.1/", &[]),
];
const OFTEN_CONFUSED: usize = 3;

/// Wrong namespaces that are too far from the right one to be found by their distance, each with its prefix.
const MISREMEMBERED: &[(&str, &str)] = &[
    ("w3.org/2000/01/rdf-syntax-ns#", "rdf"),
    ("w3.org/1999/02/22-rdf-schema#", "rdfs"),
    ("w3.org/2004/02/skos#", "skos"),
    ("w3.org/2004/02/skos/", "skos"),
];

/// No name is longer, so a longer text is not compared with any.
const MAX_NAME_LENGTH: usize = 64;

static TERMS: LazyLock<HashSet<(&str, &str)>> = LazyLock::new(|| {
    let terms = |of: &'static Vocabulary| names(of.names).map(|name| (of.prefix, name));
    VOCABULARIES.iter().flat_map(terms).collect()
});

fn names(lists: &'static [&'static str]) -> impl Iterator<Item = &'static str> {
    lists.iter().flat_map(|list| list.split_ascii_whitespace())
}

/// Whether an IRI, of which this is the part after `//`, lies where the vocabularies do. Few do.
#[inline]
pub(super) fn is_near(rest: &str) -> bool {
    let host = rest.strip_prefix("www.").unwrap_or(rest);
    host.starts_with("w3.org") || host.starts_with("purl.org/dc") || host.starts_with("xmlns.com")
}

/// An IRI without its scheme and `www.`.
fn location(iri: &str) -> &str {
    let rest = iri.split_once("//").map_or(iri, |parts| parts.1);
    rest.strip_prefix("www.").unwrap_or(rest)
}

/// The name that is most like `name`, if any is close.
fn nearest(name: &str, lists: &'static [&'static str]) -> Option<(usize, &'static str)> {
    if name.len() > MAX_NAME_LENGTH {
        return None;
    }
    let name = name.to_ascii_lowercase();
    let measure = |known: &'static str| {
        (
            strsim::osa_distance(&name, &known.to_ascii_lowercase()),
            known,
        )
    };
    let (length, allowed) = (name.chars().count(), (name.len() / 3).clamp(1, 3));
    // Each edit adds or removes two kinds of letter at most. This spares nearly all the measuring.
    let own = letters(&name);
    let may_be_close = |known: &&str| {
        known.len().abs_diff(length) <= allowed
            && (letters(known) ^ own).count_ones() as usize <= 2 * allowed
    };
    let nearest = names(lists).filter(may_be_close).map(measure).min()?;
    (nearest.0 <= allowed).then_some(nearest)
}

/// A bit for each letter of ASCII that the name has, in either case.
fn letters(name: &str) -> u32 {
    let letters = name.bytes().filter(u8::is_ascii_alphabetic);
    letters.fold(0, |set, letter| set | 1 << (letter & 31))
}

impl Vocabulary {
    fn defines(&self, name: &str) -> bool {
        let is_listed = |name| TERMS.contains(&(self.prefix, name));
        match (self.prefix, name.strip_prefix('_'), name.split_once('-')) {
            ("rdf", Some(number), _) => {
                !number.starts_with('0')
                    && !number.is_empty()
                    && number.bytes().all(|b| b.is_ascii_digit())
            }
            // SHACL names a component's parameter after both.
            ("sh", _, Some((component, parameter))) => is_listed(component) && is_listed(parameter),
            _ => is_listed(name),
        }
    }

    fn unknown_term(&self, name: &str) -> Finding {
        let confused = &VOCABULARIES[..OFTEN_CONFUSED];
        let is_confused = confused.iter().any(|other| other.prefix == self.prefix);
        let elsewhere = confused
            .iter()
            .find(|other| is_confused && other.defines(name));
        let meant = match (nearest(name, self.names), elsewhere) {
            (Some((0, own)), _) | (Some((_, own)), None) => Some((self.prefix, own)),
            (_, Some(other)) => Some((other.prefix, name)),
            (None, None) => None,
        };
        Finding {
            code: Code::UnknownTerm,
            message: format!(
                "{}:{} is not a term of its vocabulary",
                self.prefix,
                Excerpt(name)
            ),
            mend: meant.map(|(prefix, name)| format!("did you mean {prefix}:{name}?")),
        }
    }

    /// The name, if the IRI is one of its terms but for a slip in the namespace.
    fn meant_by<'i>(&self, iri: &'i str) -> Option<&'i str> {
        let (own, given) = (location(self.namespace), location(iri));
        if self.names.is_empty() {
            // Any name may be meant, but not a page beside the namespace, nor a version of it.
            let rest = given.strip_prefix(&own[..own.len() - 1])?;
            let name = rest.trim_start_matches(['#', '/']);
            let is_name = name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphabetic());
            return is_name.then_some(name);
        }
        if let Some(name) = given
            .strip_prefix(&own[..own.len() - 1])
            .filter(|it| self.defines(it))
        {
            return Some(name);
        }
        let (namespace, name) = given.split_at(given.rfind(['#', '/'])? + 1);
        let is_close = || {
            namespace.len() < own.len() + 3
                && strsim::osa_distance(&namespace.to_ascii_lowercase(), &own.to_ascii_lowercase())
                    <= 2
        };
        let is_known = MISREMEMBERED.contains(&(namespace, self.prefix));
        (self.defines(name) && (is_known || is_close())).then_some(name)
    }
}

pub(super) fn check_term(iri: &str) -> Option<Finding> {
    for vocabulary in VOCABULARIES {
        if let Some(name) = iri.strip_prefix(vocabulary.namespace) {
            // The namespace itself names the vocabulary.
            let is_sound =
                name.is_empty() || vocabulary.names.is_empty() || vocabulary.defines(name);
            return (!is_sound).then(|| vocabulary.unknown_term(name));
        }
    }
    let (vocabulary, name) = VOCABULARIES
        .iter()
        .find_map(|it| Some((it, it.meant_by(iri)?)))?;
    let Vocabulary {
        prefix, namespace, ..
    } = vocabulary;
    Some(Finding {
        code: Code::MisspeltNamespace,
        message: format!(
            "<{}> is not {prefix}:{}, since its namespace is spelt differently",
            Excerpt(iri),
            Excerpt(name)
        ),
        mend: Some(format!("write the namespace as <{namespace}>")),
    })
}

/// An IRI such as `<rdfs:label>`, which JSON-LD gives for a prefix that its context lacks.
pub(super) fn check_scheme(scheme: &str, name: &str) -> Option<Finding> {
    let vocabulary = VOCABULARIES.iter().find(|it| it.prefix == scheme)?;
    let is_term = match vocabulary.names {
        [] => !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic()),
        _ => vocabulary.defines(name),
    };
    is_term.then(|| Finding {
        code: Code::MisspeltNamespace,
        message: format!(
            "<{scheme}:{}> has a prefix in place of its namespace",
            Excerpt(name)
        ),
        mend: Some(format!(
            "declare the prefix {scheme}, or write the namespace as <{}>",
            vocabulary.namespace
        )),
    })
}

/// `name` follows XSD's namespace in the datatype of a literal.
pub(super) fn check_datatype(name: &str) -> Option<Finding> {
    const DATATYPES: &[&str] = &[terms::XSD_DATATYPES];
    if XSD.defines(name) && !names(&[terms::XSD_FACETS]).any(|facet| facet == name) {
        return None;
    }
    Some(Finding {
        code: Code::UnknownDatatype,
        message: format!("xsd:{} is not a datatype of XSD", Excerpt(name)),
        mend: nearest(name, DATATYPES).map(|(_, meant)| format!("did you mean xsd:{meant}?")),
    })
}
