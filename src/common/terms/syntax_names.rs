//! The names that belong to RDF/XML's syntax, for its reader and its writer.

pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const ITS: &str = "http://www.w3.org/2005/11/its";

/// As an element, such a name in the RDF namespace is forbidden or means something else.
#[derive(Clone, Copy)]
pub(crate) enum SyntaxName {
    Rdf,
    Id,
    About,
    ParseType,
    Resource,
    NodeId,
    Datatype,
    Description,
    Li,
    BagId,
    /// `rdf:aboutEach` or `rdf:aboutEachPrefix`.
    AboutEach,
}

impl SyntaxName {
    pub fn parse(local: &str) -> Option<Self> {
        Some(match local {
            "RDF" => Self::Rdf,
            "ID" => Self::Id,
            "about" => Self::About,
            "parseType" => Self::ParseType,
            "resource" => Self::Resource,
            "nodeID" => Self::NodeId,
            "datatype" => Self::Datatype,
            "Description" => Self::Description,
            "li" => Self::Li,
            "bagID" => Self::BagId,
            "aboutEach" | "aboutEachPrefix" => Self::AboutEach,
            _ => return None,
        })
    }
}
