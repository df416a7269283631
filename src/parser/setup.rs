//! The one place that knows every syntax.

use crate::Format;
use crate::common::terms::{Base, BlankNodes};
use crate::engine::input::Syntax;
use crate::syntax::{rdfxml, turtle};

/// What a syntax starts from.
#[derive(Clone)]
pub(crate) struct Setup {
    pub base: Option<Base>,
    pub blank_nodes: BlankNodes,
    #[cfg(feature = "jsonld")]
    pub jsonld: std::sync::Arc<crate::syntax::jsonld::Settings>,
    /// The format was left to be recognised, so JSON-LD may turn out to be one document a line.
    #[cfg(feature = "jsonld")]
    pub may_be_lines: bool,
    #[cfg(feature = "html")]
    pub extract: crate::Extract,
}

impl Setup {
    #[cfg(feature = "html")]
    fn page(self) -> crate::syntax::html::Page {
        crate::syntax::html::Page::new(self.base, self.blank_nodes, self.jsonld, self.extract)
    }

    pub fn syntax(self, format: Format) -> Box<dyn Syntax> {
        match format {
            Format::RdfXml => Box::new(rdfxml::syntax(self.base, self.blank_nodes)),
            #[cfg(feature = "jsonld")]
            Format::JsonLd | Format::NdJsonLd => Box::new(crate::syntax::jsonld::syntax(
                format,
                self.base,
                self.blank_nodes,
                self.jsonld,
                self.may_be_lines,
            )),
            #[cfg(feature = "html")]
            Format::Html => Box::new(crate::syntax::html::HtmlParser::new(self.page())),
            #[cfg(feature = "html")]
            Format::RdfaXml => Box::new(crate::syntax::html::XmlPageParser::new(self.page())),
            Format::NTriples | Format::NQuads | Format::Turtle | Format::TriG => {
                turtle::syntax(format, self.base, self.blank_nodes)
            }
        }
    }
}
