/// The prefixes that need no declaration, with their IRIs.
pub const PREFIXES: &[(&str, &str)] = &[
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("dcterms", "http://purl.org/dc/terms/"),
];

/// A JSON-LD context with this term promises the key order of Streaming JSON-LD, whose profile the
/// IRI names. To other readers it is a term that is never used.
#[cfg(feature = "jsonld")]
pub(crate) const STREAMING_TERM: (&str, &str) =
    ("streaming", "http://www.w3.org/ns/json-ld#streaming");
