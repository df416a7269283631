//! The options of JSON-LD.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::context::Shared;

/// The version of JSON-LD to process.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProcessingMode {
    /// `json-ld-1.0`, in which the features of 1.1 are errors.
    JsonLd10,
    /// `json-ld-1.1`.
    #[default]
    JsonLd11,
}

impl ProcessingMode {
    /// Every mode.
    pub const ALL: &'static [Self] = &[Self::JsonLd10, Self::JsonLd11];

    /// The name in the spec.
    pub fn name(self) -> &'static str {
        match self {
            Self::JsonLd10 => "json-ld-1.0",
            Self::JsonLd11 => "json-ld-1.1",
        }
    }
}

/// What becomes of a string's `@direction`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RdfDirection {
    /// A datatype such as `https://www.w3.org/ns/i18n#en_ltr`.
    I18nDatatype,
    /// A blank node with `rdf:value`, `rdf:language` and `rdf:direction`.
    CompoundLiteral,
    /// The base direction of RDF 1.2, which needs the `rdf-12` feature and a language.
    DirLangString,
}

impl RdfDirection {
    /// Every choice.
    pub const ALL: &'static [Self] = &[
        Self::I18nDatatype,
        Self::CompoundLiteral,
        Self::DirLangString,
    ];

    /// The name in the spec, and in the command.
    pub fn name(self) -> &'static str {
        match self {
            Self::I18nDatatype => "i18n-datatype",
            Self::CompoundLiteral => "compound-literal",
            Self::DirLangString => "dir-lang-string",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub streaming: bool,
    pub processing_mode: ProcessingMode,
    pub rdf_direction: Option<RdfDirection>,
    pub expand_context: Option<Arc<[u8]>>,
    pub documents: BTreeMap<Arc<str>, Arc<[u8]>>,
    pub shared: Arc<Shared>,
}
