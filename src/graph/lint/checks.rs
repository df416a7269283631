//! What can be found in one statement, with no thought of the others.

use oxrdf::{GraphNameRef, NamedOrBlankNodeRef, QuadRef, TermRef};

use super::Finding;
use super::literal::check_literal;
use super::vocabulary::{self, XSD};
use crate::Code;
use crate::common::error::Excerpt;
use crate::common::text::slot;

const SLOTS: usize = 256;
const MAX_REMEMBERED_LENGTH: usize = 256;

pub(crate) struct Checks {
    /// Some IRIs near the vocabularies that have proved sound.
    sound: Vec<String>,
    pub found: Vec<Finding>,
}

impl Checks {
    pub fn new() -> Self {
        Self {
            sound: vec![String::new(); SLOTS],
            found: Vec::new(),
        }
    }

    /// Adds to `found`.
    #[inline]
    pub fn statement(&mut self, quad: QuadRef<'_>) {
        self.node(quad.subject);
        self.iri(quad.predicate.as_str());
        self.object(quad.object);
        if let GraphNameRef::NamedNode(name) = quad.graph_name {
            self.iri(name.as_str());
        }
    }

    #[inline]
    fn node(&mut self, node: NamedOrBlankNodeRef<'_>) {
        if let NamedOrBlankNodeRef::NamedNode(name) = node {
            self.iri(name.as_str());
        }
    }

    /// The parser's limit on triple terms bounds the recursion.
    fn object(&mut self, term: TermRef<'_>) {
        match term {
            TermRef::NamedNode(name) => self.iri(name.as_str()),
            TermRef::Literal(literal) if literal.language().is_none() => {
                let datatype = literal.datatype().as_str();
                if let Some(finding) = check_literal(literal) {
                    self.found.push(finding);
                } else if !datatype.starts_with(XSD.namespace) {
                    self.iri(datatype);
                }
            }
            #[cfg(feature = "rdf-12")]
            TermRef::Triple(triple) => {
                self.node(triple.subject.as_ref());
                self.iri(triple.predicate.as_str());
                self.object(triple.object.as_ref());
            }
            _ => {}
        }
    }

    #[inline]
    fn iri(&mut self, iri: &str) {
        let Some(rest) = iri.strip_prefix("http://").or(iri.strip_prefix("https://")) else {
            return self.scheme(iri);
        };
        if rest.starts_with("http") {
            self.scheme(iri);
        } else if vocabulary::is_near(rest) && self.sound[slot::of_text(iri, SLOTS)] != iri {
            self.term(iri);
        }
    }

    fn term(&mut self, iri: &str) {
        match vocabulary::check_term(iri) {
            Some(finding) => self.found.push(finding),
            None if iri.len() > MAX_REMEMBERED_LENGTH => {}
            None => iri.clone_into(&mut self.sound[slot::of_text(iri, SLOTS)]),
        }
    }

    fn scheme(&mut self, iri: &str) {
        let Some((scheme, rest)) = iri.split_once(':') else {
            return;
        };
        self.found.extend(vocabulary::check_scheme(scheme, rest));
        let is_repeated = if matches!(scheme, "http" | "https") {
            let again = rest.trim_start_matches('/').strip_prefix("http");
            let after = again.map(|it| it.strip_prefix('s').unwrap_or(it));
            after.is_some_and(|it| it.starts_with(":/") || it.starts_with("//"))
        } else {
            rest.strip_prefix(scheme)
                .is_some_and(|it| it.starts_with(':'))
        };
        if is_repeated {
            self.found.push(Finding {
                code: Code::RepeatedScheme,
                message: format!("<{}> has its scheme twice", Excerpt(iri)),
                mend: Some("leave one out".into()),
            });
        }
    }
}
