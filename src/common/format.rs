use std::fmt;
use std::str::FromStr;

use crate::common::error::{Excerpt, one_of};
use crate::{Code, Error};

/// An RDF syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// [RDF/XML](https://www.w3.org/TR/rdf-syntax-grammar/)
    RdfXml,
    /// [N-Triples](https://www.w3.org/TR/rdf12-n-triples/)
    NTriples,
    /// [N-Quads](https://www.w3.org/TR/rdf12-n-quads/)
    NQuads,
    /// [Turtle](https://www.w3.org/TR/rdf12-turtle/)
    Turtle,
    /// [TriG](https://www.w3.org/TR/rdf12-trig/)
    TriG,
    /// [JSON-LD](https://www.w3.org/TR/json-ld11/), with the `jsonld` feature
    #[cfg(feature = "jsonld")]
    JsonLd,
    /// One JSON-LD document a line, each with its own blank nodes, with the `jsonld` feature
    #[cfg(feature = "jsonld")]
    NdJsonLd,
    /// A web page with [RDFa](https://www.w3.org/TR/html-rdfa/) or JSON-LD, with the `html` feature
    #[cfg(feature = "html")]
    Html,
    /// XHTML, SVG or other XML with [RDFa](https://www.w3.org/TR/rdfa-core/), with the `html` feature
    #[cfg(feature = "html")]
    RdfaXml,
}

impl Format {
    /// Every syntax that this build reads.
    pub const ALL: &'static [Self] = &[
        Self::RdfXml,
        Self::NTriples,
        Self::NQuads,
        Self::Turtle,
        Self::TriG,
        #[cfg(feature = "jsonld")]
        Self::JsonLd,
        #[cfg(feature = "jsonld")]
        Self::NdJsonLd,
        #[cfg(feature = "html")]
        Self::Html,
        #[cfg(feature = "html")]
        Self::RdfaXml,
    ];

    /// Whether a [`Writer`](crate::Writer) can write it. Web pages can only be read.
    ///
    /// ```
    /// assert!(rdfpush::Format::Turtle.is_writable());
    /// ```
    pub fn is_writable(self) -> bool {
        !self.is_page()
    }

    pub(crate) fn is_page(self) -> bool {
        match self {
            #[cfg(feature = "html")]
            Self::Html | Self::RdfaXml => true,
            _ => false,
        }
    }

    /// The name that the command's `--from` takes.
    ///
    /// ```
    /// assert_eq!(rdfpush::Format::RdfXml.name(), "rdfxml");
    /// ```
    pub fn name(self) -> &'static str {
        match self {
            Self::RdfXml => "rdfxml",
            Self::NTriples => "ntriples",
            Self::NQuads => "nquads",
            Self::Turtle => "turtle",
            Self::TriG => "trig",
            #[cfg(feature = "jsonld")]
            Self::JsonLd => "jsonld",
            #[cfg(feature = "jsonld")]
            Self::NdJsonLd => "ndjsonld",
            #[cfg(feature = "html")]
            Self::Html => "html",
            #[cfg(feature = "html")]
            Self::RdfaXml => "rdfa-xml",
        }
    }

    /// The media type, without parameters.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::RdfXml => "application/rdf+xml",
            Self::NTriples => "application/n-triples",
            Self::NQuads => "application/n-quads",
            Self::Turtle => "text/turtle",
            Self::TriG => "application/trig",
            #[cfg(feature = "jsonld")]
            Self::JsonLd => "application/ld+json",
            #[cfg(feature = "jsonld")]
            Self::NdJsonLd => "application/x-ld+ndjson",
            #[cfg(feature = "html")]
            Self::Html => "text/html",
            #[cfg(feature = "html")]
            Self::RdfaXml => "application/xhtml+xml",
        }
    }

    /// The usual extension of a file, without its dot.
    pub fn file_extension(self) -> &'static str {
        match self {
            Self::RdfXml => "rdf",
            Self::NTriples => "nt",
            Self::NQuads => "nq",
            Self::Turtle => "ttl",
            #[cfg(feature = "html")]
            Self::RdfaXml => "xhtml",
            _ => self.name(),
        }
    }

    /// Whether a document may have named graphs. A web page may, in its JSON-LD.
    pub fn supports_datasets(self) -> bool {
        !matches!(self, Self::RdfXml | Self::NTriples | Self::Turtle)
    }

    /// The inverse of [`name`](Self::name).
    ///
    /// ```
    /// use rdfpush::Format;
    /// assert_eq!(Format::from_name("rdfxml"), Some(Format::RdfXml));
    /// ```
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.name() == name)
    }

    /// The syntax that a file name's extension stands for, in any case and without its dot.
    /// Those that are used for several, such as `owl`, give `None`.
    ///
    /// ```
    /// use rdfpush::Format;
    /// assert_eq!(Format::from_extension("TTL"), Some(Format::Turtle));
    /// ```
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "rdf" | "xml" => Some(Self::RdfXml),
            "nt" => Some(Self::NTriples),
            "nq" => Some(Self::NQuads),
            "ttl" => Some(Self::Turtle),
            "ndjson" | "jsonl" => Self::from_name("ndjsonld"),
            "htm" => Self::from_name("html"),
            "xhtml" => Self::from_name("rdfa-xml"),
            "json" => Self::from_name("jsonld"),
            name => Self::from_name(name),
        }
    }

    /// The syntax that a media type stands for. Its parameters are ignored, so pass a `charset`
    /// on to [`encoding`](crate::ParserBuilder::encoding) yourself.
    ///
    /// ```
    /// use rdfpush::Format;
    /// assert_eq!(Format::from_media_type("text/turtle; charset=utf-8"), Some(Format::Turtle));
    /// ```
    pub fn from_media_type(media_type: &str) -> Option<Self> {
        let essence = media_type.split(';').next()?.trim().to_ascii_lowercase();
        let subtype = essence
            .strip_prefix("application/")
            .or(essence.strip_prefix("text/"))?;
        match subtype.strip_prefix("x-").unwrap_or(subtype) {
            "rdf+xml" | "xml" => Some(Self::RdfXml),
            "n-triples" => Some(Self::NTriples),
            "n-quads" => Some(Self::NQuads),
            "ld+ndjson" | "ndjson" | "jsonl" => Self::from_name("ndjsonld"),
            "xhtml+xml" => Self::from_name("rdfa-xml"),
            "ld+json" | "json" => Self::from_name("jsonld"),
            // Most types that end in +json are not JSON-LD. The specs of these say that they are.
            "activity+json" | "audiobook+json" | "spdx3+json" | "td+json" | "tm+json" | "vc"
            | "vp" => Self::from_name("jsonld"),
            name if name.ends_with("+ld+json") => Self::from_name("jsonld"),
            name => Self::from_name(name),
        }
    }
}

/// Takes a [name](Format::name), an extension or a media type.
impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let format = Self::from_extension(text).or_else(|| Self::from_media_type(text));
        format.ok_or_else(|| {
            let message = format!("\"{}\" is not a known format", Excerpt(text));
            let names = one_of(Self::ALL.iter().map(|format| format.name()));
            Error::placeless(Code::WrongFormat, message).with_hint(format!("use {names}"))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RdfXml => "RDF/XML",
            Self::NTriples => "N-Triples",
            Self::NQuads => "N-Quads",
            Self::Turtle => "Turtle",
            Self::TriG => "TriG",
            #[cfg(feature = "jsonld")]
            Self::JsonLd => "JSON-LD",
            #[cfg(feature = "jsonld")]
            Self::NdJsonLd => "NDJSON-LD",
            #[cfg(feature = "html")]
            Self::Html => "HTML",
            #[cfg(feature = "html")]
            Self::RdfaXml => "RDFa in XML",
        })
    }
}
