//! A document in the making. It is plain data, and its text waits in its pen.

#[cfg(feature = "jsonld")]
use std::sync::Arc;

use oxrdf::{GraphNameRef, QuadRef};

#[cfg(feature = "jsonld")]
use super::compaction::Compaction;
#[cfg(feature = "jsonld")]
use super::jsonld::compaction::Stream;
#[cfg(feature = "jsonld")]
use super::jsonld::{self, JsonLd};
use super::nquads;
use super::pen::Pen;
use super::prefixes::{MAX_PREFIXES, MAX_SIZE};
use super::rdfxml::{self, RdfXml};
use super::terms::is_beyond_this_build;
use super::turtle::{self, Turtle};
use crate::common::error::{Excerpt, Result};
use crate::common::terms::iri;
use crate::common::text::name_chars::is_ncname;
use crate::{Code, Error, Format};

#[derive(Clone)]
pub(crate) struct Document {
    pub format: Format,
    pub(super) pen: Pen,
    pub merge_graphs: bool,
    /// The context that JSON-LD is compacted with.
    #[cfg(feature = "jsonld")]
    pub(super) compaction: Option<Arc<Compaction>>,
    /// `None` until the document's opening is written.
    syntax: Option<Syntax>,
}

#[derive(Clone)]
enum Syntax {
    Lines,
    Turtle(Turtle),
    RdfXml(RdfXml),
    #[cfg(feature = "jsonld")]
    JsonLd(JsonLd),
    #[cfg(feature = "jsonld")]
    Compacted(Stream, Arc<Compaction>),
}

impl Document {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            pen: Pen::default(),
            merge_graphs: false,
            #[cfg(feature = "jsonld")]
            compaction: None,
            syntax: None,
        }
    }

    /// Whether the syntax has no form for people.
    pub fn is_lines(&self) -> bool {
        match self.format {
            Format::NTriples | Format::NQuads => true,
            #[cfg(feature = "jsonld")]
            Format::NdJsonLd => true,
            _ => false,
        }
    }

    /// Whether a statement's text is the same whatever came before it.
    #[cfg(feature = "files")]
    pub fn is_stateless(&self) -> bool {
        matches!(self.format, Format::NTriples | Format::NQuads)
    }

    /// Whether the syntax could declare a sound prefix at this point, beside those that it has.
    pub fn can_declare(&self, name: &str, iri: &str) -> bool {
        let is_early = self.syntax.is_none();
        !self.pen.prefixes().has_name(name)
            && match self.format {
                Format::Turtle | Format::TriG => turtle::can_declare(name),
                Format::RdfXml => {
                    is_early && rdfxml::can_declare(name, iri) && !self.pen.prefixes().has_iri(iri)
                }
                #[cfg(feature = "jsonld")]
                Format::JsonLd => {
                    is_early && self.compaction.is_none() && jsonld::can_declare(name, iri)
                }
                _ => false,
            }
    }

    pub fn would_take(&self, name: &str, iri: &str) -> bool {
        self.pen.prefixes().all().len() < MAX_PREFIXES
            && name.len() + iri.len() <= MAX_SIZE
            && self.can_declare(name, iri)
            && (name.is_empty() || is_ncname(name))
            && iri::is_valid(iri)
    }

    pub fn offer(&mut self, name: &str, iri: &str) {
        if self.would_take(name, iri) {
            self.pen.add_prefix(name, iri);
        }
    }

    /// Whether what is yet to be written depends on nothing but the last statement and the prefixes.
    #[cfg(feature = "files")]
    pub fn is_settled(&self) -> bool {
        let remembers_ids = self.pen.names_by_id && self.format == Format::RdfXml;
        self.syntax.is_some() && !remembers_ids || self.is_stateless()
    }

    /// Goes on as if it had written what `other` has.
    #[cfg(feature = "files")]
    pub fn continue_from(&mut self, other: &Self) {
        self.syntax.clone_from(&other.syntax);
    }

    /// Makes the statement what is to be written, unless its graph or its kind of object cannot be.
    #[inline]
    pub fn admit(&self, quad: &mut QuadRef<'_>) -> Result {
        if self.merge_graphs {
            quad.graph_name = GraphNameRef::DefaultGraph;
        }
        let has_no_graphs = matches!(
            self.format,
            Format::NTriples | Format::Turtle | Format::RdfXml
        );
        if has_no_graphs && !quad.graph_name.is_default_graph() {
            return Err(self.refuse_graph(quad.graph_name));
        }
        if is_beyond_this_build(quad.object) {
            let message = "a triple term or a base direction needs rdfpush's feature rdf-12";
            return Err(Error::placeless(Code::Inexpressible, message));
        }
        #[cfg(feature = "jsonld")]
        if let Some(compaction) = &self.compaction
            && !(compaction.admits)(&compaction.context, quad)
        {
            return Err(self.refuse(
                "this statement in a protected context that would misread one of its IRIs",
            ));
        }
        Ok(())
    }

    #[cold]
    fn refuse_graph(&self, name: GraphNameRef<'_>) -> Error {
        self.refuse(&format!("the named graph {}", Excerpt(&name.to_string())))
            .with_hint("use `to=trig` or `to=nquads`|, or |drop its name with `merge-graphs`")
    }

    #[cold]
    pub fn refuse(&self, obstacle: &str) -> Error {
        let message = format!("{} cannot express {obstacle}", self.format);
        Error::placeless(Code::Inexpressible, message).with_hint("use `to=trig` or `to=nquads`")
    }

    #[inline]
    fn open(&mut self) -> (&mut Syntax, &mut Pen) {
        let pen = &mut self.pen;
        let syntax = self.syntax.get_or_insert_with(|| match self.format {
            Format::NTriples | Format::NQuads => Syntax::Lines,
            // The writer has failed from the start, and lines need no opening.
            #[cfg(feature = "html")]
            Format::Html | Format::RdfaXml => Syntax::Lines,
            Format::Turtle | Format::TriG => Syntax::Turtle(Turtle::default()),
            Format::RdfXml => {
                let prefixes = pen.prefixes().clone();
                rdfxml::open_root(pen, prefixes.all(), " ");
                pen.put(">");
                Syntax::RdfXml(RdfXml::default())
            }
            #[cfg(feature = "jsonld")]
            Format::JsonLd => match &self.compaction {
                Some(compaction) => {
                    let stream = (compaction.open)(&compaction.context, pen);
                    Syntax::Compacted(stream, compaction.clone())
                }
                None => {
                    jsonld::open(pen);
                    Syntax::JsonLd(JsonLd::default())
                }
            },
            #[cfg(feature = "jsonld")]
            Format::NdJsonLd => {
                pen.base = None;
                Syntax::JsonLd(JsonLd::lines())
            }
        });
        (syntax, pen)
    }

    /// Takes a statement that was admitted. One that is refused leaves no trace.
    #[inline]
    pub fn write(&mut self, quad: &QuadRef<'_>) -> Result {
        let (syntax, pen) = self.open();
        let start = pen.text.len();
        let written = match syntax {
            Syntax::Lines => {
                nquads::write(pen, *quad);
                Ok(())
            }
            Syntax::Turtle(turtle) => {
                turtle.write(pen, quad);
                Ok(())
            }
            Syntax::RdfXml(xml) => xml.write(pen, *quad),
            #[cfg(feature = "jsonld")]
            Syntax::JsonLd(json) => json.write(pen, quad),
            #[cfg(feature = "jsonld")]
            Syntax::Compacted(json, compaction) => (compaction.write)(json, pen, quad),
        };
        written.map_err(|obstacle| {
            self.pen.text.truncate(start);
            self.refuse(&obstacle)
        })
    }

    pub fn finish(&mut self) {
        match self.open() {
            (Syntax::Lines, _) => {}
            (Syntax::Turtle(turtle), pen) => turtle.finish(pen),
            (Syntax::RdfXml(xml), pen) => xml.finish(pen),
            #[cfg(feature = "jsonld")]
            (Syntax::JsonLd(json), pen) => json.finish(pen),
            #[cfg(feature = "jsonld")]
            (Syntax::Compacted(json, compaction), pen) => (compaction.finish)(json, pen),
        }
    }
}
