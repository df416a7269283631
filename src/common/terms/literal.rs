//! Literals, and what they need of the `rdf-12` feature.

use oxrdf::LiteralRef;

use super::{Arena, Span};
use crate::Code;
use crate::common::error::Result;
use crate::common::output::Output;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Ltr,
    Rtl,
}

impl Direction {
    pub fn parse(text: &str) -> Option<Self> {
        match text {
            "ltr" => Some(Self::Ltr),
            "rtl" => Some(Self::Rtl),
            _ => None,
        }
    }
}

/// All of a literal but its value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Simple,
    Tagged(Span, Option<Direction>),
    Typed(Span),
}

impl Kind {
    /// For a datatype that the document names.
    #[inline]
    pub fn written(datatype: Span, arena: &mut Arena, out: &mut Output<'_>) -> Result<Self> {
        let options = out.options;
        if options.xsd_string_as.is_some()
            && let Some(stand_in) = options.stand_in(arena.get(datatype))
        {
            return arena.push(stand_in, out).map(Self::Typed);
        }
        Ok(Self::Typed(datatype))
    }

    #[inline(always)]
    pub fn literal<'a>(self, value: &'a str, arena: &'a Arena) -> LiteralRef<'a> {
        match self {
            Self::Simple => LiteralRef::new_simple_literal(value),
            Self::Tagged(language, direction) => tagged(value, arena.get(language), direction),
            Self::Typed(datatype) => LiteralRef::new_typed_literal(value, arena.iri(datatype)),
        }
    }
}

/// A direction has to pass [`require_rdf_12`] before it comes here.
#[inline]
fn tagged<'a>(value: &'a str, language: &'a str, direction: Option<Direction>) -> LiteralRef<'a> {
    match direction {
        #[cfg(feature = "rdf-12")]
        Some(direction) => LiteralRef::new_directional_language_tagged_literal_unchecked(
            value,
            language,
            match direction {
                Direction::Ltr => oxrdf::BaseDirection::Ltr,
                Direction::Rtl => oxrdf::BaseDirection::Rtl,
            },
        ),
        _ => LiteralRef::new_language_tagged_literal_unchecked(value, language),
    }
}

/// Whether `datatype` is one that only a language tag can give.
#[inline]
pub(crate) fn needs_language(datatype: &str) -> bool {
    datatype.ends_with("angString")
        && matches!(
            datatype.strip_prefix("http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
            Some("langString" | "dirLangString")
        )
}

/// Without the feature, RDF 1.2 is refused and not read some other way, so that turning the
/// feature on never changes a graph.
pub(crate) fn require_rdf_12(what: &str, offset: u64, out: &mut Output<'_>) -> Result {
    if cfg!(feature = "rdf-12") {
        return Ok(());
    }
    let error = out.error(Code::RdfVersion, offset, format!("{what} is RDF 1.2"));
    Err(error.with_hint("build rdfpush with its rdf-12 feature"))
}
