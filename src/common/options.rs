use std::sync::Arc;

use oxrdf::vocab::xsd;
use oxrdf::{GraphName, NamedNodeRef};

/// A bound on what input can cost. Passing one is a fatal
/// [`LimitExceeded`](crate::Code::LimitExceeded) error that names it.
///
/// ```
/// use rdfpush::{Code, Format, Limit, Parser};
///
/// let mut parser = Parser::builder(Format::RdfXml).limit(Limit::Depth, 1).build();
/// let error = parser.feed(b"<a:A xmlns:a='http://example.org/'><a:p>").unwrap_err();
/// assert_eq!(error.code(), Code::LimitExceeded);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// How deeply elements, brackets and JSON values may nest: 10,000.
    Depth,
    /// How deeply triple terms may nest: 128. It cannot be raised past 1,024, because oxrdf
    /// clones and drops them recursively.
    TripleDepth,
    /// The attributes on one element, namespace declarations included: 10,000.
    Attributes,
    /// The bytes in one literal, IRI, name, tag, XML comment or DTD: 256 MiB.
    TokenSize,
    /// The bytes that XML entities and attribute defaults, relative bases and prefixes, or
    /// JSON-LD contexts, may add whatever the input's size: 8 MiB.
    ExpansionAllowance,
    /// The bytes that they may add beyond that, for each byte of input read: 100.
    ExpansionRatio,
    /// The memory for input whose meaning depends on what comes later, such as a JSON-LD object
    /// whose `@context` may yet follow: 256 MiB.
    HeldSize,
    /// The bytes that the terms of all statements may have, whatever the input's size: 128 MiB.
    /// `usize::MAX` for [`OutputRatio`](Self::OutputRatio) turns both off.
    OutputAllowance,
    /// The bytes that they may have beyond that, for each byte of input read: 500.
    OutputRatio,
}

impl Limit {
    /// Every limit.
    pub const ALL: &'static [Self] = &[
        Self::Depth,
        Self::TripleDepth,
        Self::Attributes,
        Self::TokenSize,
        Self::ExpansionAllowance,
        Self::ExpansionRatio,
        Self::HeldSize,
        Self::OutputAllowance,
        Self::OutputRatio,
    ];

    /// The name in messages, which is also the command's option.
    ///
    /// ```
    /// assert_eq!(rdfpush::Limit::Depth.name(), "max-depth");
    /// ```
    pub fn name(self) -> &'static str {
        match self {
            Self::Depth => "max-depth",
            Self::TripleDepth => "max-triple-depth",
            Self::Attributes => "max-attributes",
            Self::TokenSize => "max-token-size",
            Self::ExpansionAllowance => "max-expansion-allowance",
            Self::ExpansionRatio => "max-expansion-ratio",
            Self::HeldSize => "max-held-size",
            Self::OutputAllowance => "max-output-allowance",
            Self::OutputRatio => "max-output-ratio",
        }
    }

    /// The value that a parser starts with.
    ///
    /// ```
    /// assert_eq!(rdfpush::Limit::Depth.default_value(), 10_000);
    /// ```
    pub fn default_value(self) -> usize {
        match self {
            Self::Depth | Self::Attributes => 10_000,
            Self::TripleDepth => 128,
            Self::TokenSize | Self::HeldSize => 256 << 20,
            Self::ExpansionAllowance => 8 << 20,
            Self::ExpansionRatio => 100,
            Self::OutputAllowance => 128 << 20,
            Self::OutputRatio => 500,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GraphRules {
    /// Where the statements of the default graph go.
    pub target: GraphName,
    pub refuses_named: bool,
}

/// The settings that every layer reads.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub lenient: bool,
    pub skip_errors: bool,
    pub embedded: bool,
    pub separate_blank_nodes: bool,
    pub statements_as_graphs: bool,
    /// The host chose the base, so it is not merely where the file lies.
    pub base_is_given: bool,
    pub check_iris: bool,
    pub check_language_tags: bool,
    pub check_unique_ids: bool,
    pub keep_language_case: bool,
    pub xsd_string_as: Option<Arc<str>>,
    /// `None` if every statement stays in its own graph.
    pub graphs: Option<Arc<GraphRules>>,
    /// The bytes that a layer may hold for all that is open at once. A long namespace or base
    /// is copied at every level, so the depth and token limits alone would allow terabytes.
    pub held_size: usize,
    limits: [usize; Limit::ALL.len()],
}

impl Default for Options {
    fn default() -> Self {
        Self {
            lenient: false,
            skip_errors: false,
            embedded: false,
            separate_blank_nodes: false,
            statements_as_graphs: false,
            base_is_given: false,
            check_iris: true,
            check_language_tags: true,
            check_unique_ids: true,
            keep_language_case: false,
            xsd_string_as: None,
            graphs: None,
            held_size: Limit::TokenSize.default_value(),
            limits: std::array::from_fn(|i| Limit::ALL[i].default_value()),
        }
    }
}

impl Options {
    #[inline]
    pub fn limit(&self, limit: Limit) -> usize {
        self.limits[limit as usize]
    }

    /// What the host wants in place of a datatype that the document names, if anything.
    #[inline]
    pub fn stand_in(&self, datatype: &str) -> Option<&str> {
        let stand_in = self.xsd_string_as.as_deref()?;
        (datatype == xsd::STRING.as_str()).then_some(stand_in)
    }

    /// The datatype of a literal for which the document names `written`.
    #[inline]
    pub fn datatype<'a>(&'a self, written: &'a str) -> NamedNodeRef<'a> {
        NamedNodeRef::new_unchecked(self.stand_in(written).unwrap_or(written))
    }

    /// The bytes that may have been added to the input before `offset`.
    pub fn expansion(&self, offset: u64) -> u64 {
        let earned = offset.saturating_mul(self.limit(Limit::ExpansionRatio) as u64);
        earned.saturating_add(self.limit(Limit::ExpansionAllowance) as u64)
    }

    /// The bytes of output that the input before `offset` may have given.
    pub fn output(&self, offset: u64) -> u64 {
        let ratio = self.limit(Limit::OutputRatio);
        if ratio == usize::MAX {
            return u64::MAX;
        }
        let earned = offset.saturating_mul(ratio as u64);
        earned.saturating_add(self.limit(Limit::OutputAllowance) as u64)
    }

    pub fn set_limit(&mut self, limit: Limit, value: usize) {
        self.limits[limit as usize] = if limit == Limit::TripleDepth {
            value.min(1024)
        } else {
            value
        };
        let floor = Limit::TokenSize.default_value();
        self.held_size = self.limit(Limit::TokenSize).clamp(floor, u32::MAX as usize);
    }
}
