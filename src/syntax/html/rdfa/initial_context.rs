//! The prefixes and terms that need no declaration: <https://www.w3.org/2011/rdfa-context/rdfa-1.1>
//! and <https://www.w3.org/2011/rdfa-context/xhtml-rdfa-1.1>.

use super::element::Host;

pub(super) const XHV: &str = "http://www.w3.org/1999/xhtml/vocab#";
const WDRS: &str = "http://www.w3.org/2007/05/powder-s#";

pub(super) fn prefix(name: &str) -> Option<&'static str> {
    Some(match name {
        "as" => "https://www.w3.org/ns/activitystreams#",
        "cc" => "http://creativecommons.org/ns#",
        "csvw" => "http://www.w3.org/ns/csvw#",
        "ctag" => "http://commontag.org/ns#",
        "dc" | "dcterms" => "http://purl.org/dc/terms/",
        "dc11" => "http://purl.org/dc/elements/1.1/",
        "dcat" => "http://www.w3.org/ns/dcat#",
        "dqv" => "http://www.w3.org/ns/dqv#",
        "duv" => "https://www.w3.org/ns/duv#",
        "foaf" => "http://xmlns.com/foaf/0.1/",
        "gr" => "http://purl.org/goodrelations/v1#",
        "grddl" => "http://www.w3.org/2003/g/data-view#",
        "ical" => "http://www.w3.org/2002/12/cal/icaltzd#",
        "jsonld" => "http://www.w3.org/ns/json-ld#",
        "ldp" => "http://www.w3.org/ns/ldp#",
        "ma" => "http://www.w3.org/ns/ma-ont#",
        "oa" => "http://www.w3.org/ns/oa#",
        "odrl" => "http://www.w3.org/ns/odrl/2/",
        "og" => "http://ogp.me/ns#",
        "org" => "http://www.w3.org/ns/org#",
        "owl" => "http://www.w3.org/2002/07/owl#",
        "prov" => "http://www.w3.org/ns/prov#",
        "qb" => "http://purl.org/linked-data/cube#",
        "rdf" => "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
        "rdfa" => "http://www.w3.org/ns/rdfa#",
        "rdfs" => "http://www.w3.org/2000/01/rdf-schema#",
        "rev" => "http://purl.org/stuff/rev#",
        "rif" => "http://www.w3.org/2007/rif#",
        "rr" => "http://www.w3.org/ns/r2rml#",
        "schema" => "http://schema.org/",
        "sd" => "http://www.w3.org/ns/sparql-service-description#",
        "sioc" => "http://rdfs.org/sioc/ns#",
        "skos" => "http://www.w3.org/2004/02/skos/core#",
        "skosxl" => "http://www.w3.org/2008/05/skos-xl#",
        "sosa" => "http://www.w3.org/ns/sosa/",
        "ssn" => "http://www.w3.org/ns/ssn/",
        "time" => "http://www.w3.org/2006/time#",
        "v" => "http://rdf.data-vocabulary.org/#",
        "vcard" => "http://www.w3.org/2006/vcard/ns#",
        "void" => "http://rdfs.org/ns/void#",
        "wdr" => "http://www.w3.org/2007/05/powder#",
        "wdrs" => WDRS,
        "xhv" => XHV,
        "xml" => "http://www.w3.org/XML/1998/namespace",
        "xsd" => "http://www.w3.org/2001/XMLSchema#",
        _ => return None,
    })
}

/// The namespace of a term in lower case.
#[rustfmt::skip]
pub(super) fn term(name: &str, host: Host) -> Option<&'static str> {
    match name {
        "describedby" => Some(WDRS),
        "license" | "role" => Some(XHV),
        "alternate" | "appendix" | "bookmark" | "chapter" | "cite" | "contents" | "copyright"
        | "first" | "glossary" | "help" | "icon" | "index" | "last" | "meta" | "next" | "p3pv1"
        | "prev" | "previous" | "section" | "start" | "stylesheet" | "subsection" | "top" | "up"
            if host == Host::Xhtml1 => Some(XHV),
        _ => None,
    }
}
