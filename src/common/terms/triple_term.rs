//! Triple terms, in the one place that depends on the `rdf-12` feature for them.

use oxrdf::{NamedNodeRef, TermRef, Triple};

pub(crate) const REIFIES: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies");

/// A triple term has to pass [`require_rdf_12`](super::literal::require_rdf_12) first.
pub(crate) fn wrap(triple: &Triple) -> TermRef<'_> {
    #[cfg(feature = "rdf-12")]
    return TermRef::Triple(triple);
    #[cfg(not(feature = "rdf-12"))]
    unreachable!("{triple} should have been refused as RDF 1.2")
}

/// How many triple terms nest in `term`, itself included.
pub(crate) fn depth(term: TermRef<'_>) -> usize {
    fn object<'t>(term: &TermRef<'t>) -> Option<TermRef<'t>> {
        match *term {
            #[cfg(feature = "rdf-12")]
            TermRef::Triple(triple) => Some(triple.object.as_ref()),
            _ => None,
        }
    }
    std::iter::successors(Some(term), object).count() - 1
}
