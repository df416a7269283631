//! Recognises files that are not RDF/XML at all. Some would pass the grammar for a while and give
//! meaningless triples, so these faults are fatal in every mode.

use super::token::Tag;
use super::vocabulary::{RDF, Term, Terms};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::{Code, Error};

const OWL: &str = "http://www.w3.org/2002/07/owl#";
const HTML: &str =
    "the input is an HTML page, not RDF/XML; a download may have saved an error page";
const OWL_XML: &str =
    "the input is OWL/XML, which is not an RDF syntax; save the ontology as RDF/XML or Turtle";
pub(super) const EMBEDDED: &str =
    "to read RDF inside other XML, such as XMP or SVG, use `embedded`";
const PAGE: &str =
    "to read its RDFa and JSON-LD, use `from=html`|; |for RDF/XML inside it, use `embedded`";
const RECORDS: &str = "to read the RDF of each record, use `embedded separate-blank-nodes`";

/// Judges by what stands where the root element should.
pub(super) fn other_syntax(start: &str, offset: u64, out: &mut Output<'_>) -> Option<Error> {
    let words = start.get(..15).unwrap_or(start).to_ascii_lowercase();
    let is_iri = || {
        // No element name has "://" or starts with "#". An attribute's value comes after a space.
        start.split_ascii_whitespace().next().is_some_and(|name| {
            name.contains("://") && !name.contains(['"', '\''])
                || name.starts_with("<#")
                || name.starts_with("<urn:") && !start.contains('=')
        })
    };
    let html = ["<!doctype html", "<html ", "<html\n", "<html\r"]
        .iter()
        .any(|tag| words.starts_with(tag));
    let (message, hint) = match start {
        _ if html && !out.options.embedded => (HTML, PAGE),
        "{" | "[" => (
            "the input looks like JSON, not RDF/XML",
            "for JSON-LD, use `from=jsonld`",
        ),
        _ if matches!(start, "@" | "#" | "_" | "P" | "B" | "p" | "b") || is_iri() => (
            "the input is not XML, and may be Turtle or N-Triples",
            "if so, use `from=turtle`",
        ),
        _ => return None,
    };
    Some(
        out.error(Code::WrongFormat, offset, message)
            .with_hint(hint),
    )
}

/// The format that has this root element, among those that are often taken for RDF/XML.
fn other_vocabulary(namespace: &str, local: &str) -> Option<&'static str> {
    Some(match (namespace, local) {
        ("http://www.w3.org/2004/03/trix/trix-1/", _) | ("", "TriX") => "TriX",
        ("http://www.w3.org/2005/sparql-results#", "sparql") => "the result of a SPARQL query",
        ("http://www.w3.org/2001/XMLSchema", "schema") => "an XML Schema",
        ("http://www.w3.org/1999/XSL/Transform", "stylesheet" | "transform") => {
            "an XSLT stylesheet"
        }
        ("http://www.w3.org/2005/Atom", "feed") => "an Atom feed",
        ("", "rss") => "an RSS feed of version 2 or 0.9x",
        ("http://www.loc.gov/MARC21/slim", _) => "MARCXML",
        ("http://graphml.graphdrawing.org/xmlns", _) => "GraphML",
        ("http://www.sitemaps.org/schemas/sitemap/0.9", _) => "a sitemap",
        ("urn:oasis:names:tc:entity:xmlns:xml:catalog", _) => "an XML catalog",
        ("http://maven.apache.org/POM/4.0.0", _) => "a Maven project",
        _ => return None,
    })
}

/// What the root element suggests.
#[derive(Clone, Default)]
pub(super) struct Root {
    /// It is `owl:Ontology`, which starts both syntaxes. Its first child tells them apart.
    ontology: bool,
    /// It is the wrapper of an XMP packet, which passes for a node element until `rdf:RDF` comes.
    xmp: bool,
}

impl Root {
    #[inline]
    pub fn is_suspect(&self) -> bool {
        self.ontology || self.xmp
    }

    #[cold]
    pub fn check(&mut self, tag: &Tag<'_>, out: &mut Output<'_>) -> Result {
        let name = tag.xml.name;
        let is_root = tag.xml.is_root();
        let was_ontology = self.ontology;
        let in_xmp = std::mem::replace(
            &mut self.xmp,
            is_root && name.namespace() == "adobe:ns:meta/",
        );
        self.ontology = is_root && (name.namespace(), name.local()) == (OWL, "Ontology");
        let (message, hint) = match (name.namespace(), name.local()) {
            // Properties in the OWL namespace start in lower case.
            (OWL, local) if was_ontology && !is_root && local.starts_with(char::is_uppercase) => {
                (OWL_XML.into(), None)
            }
            (RDF, "RDF") if in_xmp && !is_root => (
                "rdf:RDF is not allowed as a property element; the input is an XMP packet".into(),
                Some(EMBEDDED),
            ),
            _ if !is_root => return Ok(()),
            _ if self.ontology
                && tag
                    .xml
                    .attribute_names()
                    .any(|name| &*name.qname == "ontologyIRI") =>
            {
                (OWL_XML.into(), None)
            }
            ("" | "http://www.w3.org/1999/xhtml", "html" | "HTML") => (HTML.into(), Some(PAGE)),

            ("http://www.w3.org/2000/svg", "svg") => {
                ("the input is an SVG image".into(), Some(EMBEDDED))
            }
            ("http://www.openarchives.org/OAI/2.0/", "OAI-PMH") => {
                ("the input is an OAI-PMH response".into(), Some(RECORDS))
            }
            (_, "searchRetrieveResponse") => ("the input is an SRU response".into(), Some(RECORDS)),
            (namespace, local) if local.eq_ignore_ascii_case("RDF") && tag.name() != Term::Rdf => {
                let qname = Excerpt(&name.qname);
                let cause = match namespace {
                    RDF => format!(
                        "the root element is {qname}, but names are case-sensitive: write rdf:RDF"
                    ),
                    _ if local != "RDF" => return Ok(()),
                    "" => format!("{qname} has no namespace, but should be in \"{RDF}\""),
                    _ => format!(
                        "the namespace of {qname} is \"{}\", but should be \"{RDF}\"",
                        Excerpt(namespace)
                    ),
                };
                (cause, None)
            }
            // With an attribute of RDF's own, it is a node of that type.
            (namespace, local)
                if !tag.attributes.has_any(Terms::SUBJECTS)
                    && let Some(format) = other_vocabulary(namespace, local) =>
            {
                (format!("the input is {format}, not RDF/XML"), None)
            }
            _ => return Ok(()),
        };
        let error = out.error(Code::WrongFormat, tag.xml.offset, message);
        Err(error.with_optional_hint(hint))
    }
}
