use std::sync::Arc;

use oxrdf::{GraphName, NamedNode};

use super::Core;
use super::detect::Detector;
use super::setup::Setup;
use crate::common::error::Excerpt;
use crate::common::input_state::InputState;
use crate::common::options::Options;
use crate::common::terms::{Base, BlankNodes};
use crate::common::text::Charset;
use crate::{Code, Error, Format, Limit, Parser, Position, Queue, Sink};

/// The options of a [`Parser`]. Clone it to make many parsers alike. Those share the remote JSON-LD
/// contexts that any of them has processed, on whatever thread.
///
/// ```
/// use rdfpush::{Format, Parser};
///
/// let builder = Parser::builder(Format::RdfXml).base_iri("http://example.org/")?.lenient(true);
/// let parsers = [builder.clone().build(), builder.build()];
/// # Ok::<(), rdfpush::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ParserBuilder {
    format: Option<Format>,
    options: Options,
    base: Option<Base>,
    charset: Option<Charset>,
    blank_node_scope: Option<u64>,
    keep_labels: bool,
    keep_positions: bool,
    #[cfg(feature = "jsonld")]
    pub(super) jsonld: Arc<crate::syntax::jsonld::Settings>,
    #[cfg(feature = "html")]
    extract: crate::Extract,
    #[cfg(feature = "annotated")]
    grammar: Option<crate::Grammar>,
}

impl Parser {
    /// Starts on a parser for `format`. Given `None`, it recognises the syntax from the first bytes.
    ///
    /// ```
    /// use rdfpush::{Format, Parser};
    ///
    /// let mut parser = Parser::builder(Format::from_media_type("text/plain")).build();
    /// parser.feed(b"<urn:kettle> <urn:colour> \"blue\" <urn:kitchen> .\n")?;
    /// assert_eq!(parser.format(), Some(Format::NQuads));
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    pub fn builder(format: impl Into<Option<Format>>) -> ParserBuilder {
        ParserBuilder::new(format.into())
    }
}

impl ParserBuilder {
    fn new(format: Option<Format>) -> Self {
        Self {
            format,
            options: Options::default(),
            base: None,
            charset: None,
            blank_node_scope: None,
            keep_labels: true,
            keep_positions: false,
            #[cfg(feature = "jsonld")]
            jsonld: Default::default(),
            #[cfg(feature = "html")]
            extract: Default::default(),
            #[cfg(feature = "annotated")]
            grammar: None,
        }
    }

    /// Sets the IRI that relative ones are resolved against. Without one, they are errors.
    ///
    /// # Errors
    ///
    /// [`Code::InvalidIri`] unless `iri` is an absolute IRI.
    pub fn base_iri(mut self, iri: &str) -> Result<Self, Error> {
        self.base = Some(Base::given(iri)?);
        self.options.base_is_given = true;
        Ok(self)
    }

    /// Reads the bytes in this encoding, whatever the document declares. A byte-order mark still
    /// has the last word.
    ///
    /// # Errors
    ///
    /// [`Code::UnknownEncoding`] unless `label` is in the
    /// [Encoding Standard](https://encoding.spec.whatwg.org/#names-and-labels), or is a common
    /// spelling of a label there.
    pub fn encoding(mut self, label: &str) -> Result<Self, Error> {
        self.charset = Some(Charset::for_label(label).ok_or_else(|| {
            let message = format!("\"{}\" is not a known encoding", Excerpt(label));
            Error::new(Code::UnknownEncoding, Position::START, message)
        })?);
        Ok(self)
    }

    /// Reads on where faulty input has a clear meaning, with a warning each time.
    pub fn lenient(mut self, lenient: bool) -> Self {
        self.options.lenient = lenient;
        self
    }

    /// Drops the smallest part that is wrong, reports it and goes on. With
    /// [`lenient`](Self::lenient), only what that cannot save is dropped. XML that is not
    /// well-formed stays fatal, and so does passing a [`Limit`].
    pub fn skip_errors(mut self, skip: bool) -> Self {
        self.options.skip_errors = skip;
        self
    }

    /// Reads every `rdf:RDF` element inside other XML, such as SVG or XMP, with the base and
    /// language that surround it.
    pub fn embedded(mut self, embedded: bool) -> Self {
        self.options.embedded = embedded;
        self
    }

    /// With [`embedded`](Self::embedded), gives each `rdf:RDF` its own blank nodes, as the records
    /// of an OAI-PMH response need. By default an `rdf:nodeID` holds for the whole XML document.
    pub fn separate_blank_nodes(mut self, separate: bool) -> Self {
        self.options.separate_blank_nodes = separate;
        self
    }

    /// Reads `rdf:parseType="Statements"`, which CIM's difference models have, as a graph. A new blank node
    /// names it, and is the property's object. By default it is an XML literal, as the spec has it.
    pub fn statements_as_graphs(mut self, as_graphs: bool) -> Self {
        self.options.statements_as_graphs = as_graphs;
        self
    }

    /// Keeps the case of language tags, such as `en-GB`. By default they are put in lower case,
    /// since oxrdf compares them as they are spelled.
    pub fn keep_language_case(mut self, keep: bool) -> Self {
        self.options.keep_language_case = keep;
        self
    }

    /// Gives `datatype` to each literal for which the document names `xsd:string`, so that a host
    /// can tell `"x"^^xsd:string` from `"x"`. In RDF 1.1, and so in oxrdf, they are one term.
    pub fn xsd_string_as(mut self, datatype: NamedNode) -> Self {
        self.options.xsd_string_as = Some(datatype.as_str().into());
        self
    }

    /// Whether IRIs are checked against RFC 3987, as they are by default. They are resolved
    /// either way.
    pub fn check_iris(mut self, check: bool) -> Self {
        self.options.check_iris = check;
        self
    }

    /// Whether language tags are checked against BCP 47, as they are by default.
    pub fn check_language_tags(mut self, check: bool) -> Self {
        self.options.check_language_tags = check;
        self
    }

    /// Whether an `rdf:ID` used twice is a fault, as it is by default. The check takes memory for
    /// each ID.
    pub fn check_unique_ids(mut self, check: bool) -> Self {
        self.options.check_unique_ids = check;
        self
    }

    /// Changes a limit from its [default](Limit::default_value).
    pub fn limit(mut self, limit: Limit, value: usize) -> Self {
        self.options.set_limit(limit, value);
        self
    }

    /// Makes generated blank node labels the same on every run. Parsers with different scopes
    /// never generate the same label; by default each parser has a scope of its own.
    pub fn blank_node_scope(mut self, scope: u64) -> Self {
        self.blank_node_scope = Some(scope);
        self
    }

    /// Whether the document's own blank node labels are kept, as they are by default. If not, they
    /// are moved into the parser's [scope](Self::blank_node_scope), so that documents can be
    /// merged without sharing blank nodes.
    pub fn keep_blank_node_labels(mut self, keep: bool) -> Self {
        self.keep_labels = keep;
        self
    }

    /// Puts the statements of the default graph into `graph`.
    #[allow(
        clippy::wrong_self_convention,
        reason = "it is the option's name in every host"
    )]
    pub fn to_graph(mut self, graph: impl Into<GraphName>) -> Self {
        Arc::make_mut(self.options.graphs.get_or_insert_default()).target = graph.into();
        self
    }

    /// Whether a statement that the document puts in a named graph is the fault
    /// [`Code::NamedGraph`]. By default it is not.
    pub fn refuse_named_graphs(mut self, refuse: bool) -> Self {
        Arc::make_mut(self.options.graphs.get_or_insert_default()).refuses_named = refuse;
        self
    }

    /// Whether the default sink keeps the position of each statement, for
    /// [`Parser::statement_position`] and the readers' method of that name. It costs some speed.
    pub fn keep_positions(mut self, keep: bool) -> Self {
        self.keep_positions = keep;
        self
    }

    /// Chooses what is taken from a web page. By default it is RDFa and JSON-LD, and not Microdata.
    #[cfg(feature = "html")]
    pub fn extract(mut self, extract: crate::Extract) -> Self {
        self.extract = extract;
        self
    }

    /// Reads the input with an annotated grammar, in place of any [`Format`].
    #[cfg(feature = "annotated")]
    pub fn grammar(mut self, grammar: &crate::Grammar) -> Self {
        self.grammar = Some(grammar.clone());
        self
    }

    /// Makes a parser that queues owned statements for [`Parser::triples`].
    pub fn build(self) -> Parser {
        let queue = Queue::new(self.keep_positions);
        self.build_with_sink(queue)
    }

    /// Makes a parser that hands borrowed statements to `sink`.
    ///
    /// ```
    /// use rdfpush::{Format, Parser, oxrdf::QuadRef};
    ///
    /// let mut count = 0;
    /// let mut parser = Parser::builder(Format::RdfXml).build_with_sink(|_: QuadRef<'_>| count += 1);
    /// parser.feed(b"<a:Kettle xmlns:a='http://example.org/' a:colour='blue'/>")?;
    /// parser.finish()?;
    /// assert_eq!(count, 2);
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    pub fn build_with_sink<S: Sink>(self, sink: S) -> Parser<S> {
        let core = self.core();
        Parser::new(core, sink)
    }

    pub(crate) fn core(self) -> Core {
        Self::core_of(self.into(), 0)
    }

    /// A parser for a document that has had `number` others before it.
    pub(super) fn core_of(builder: Arc<Self>, number: u64) -> Core {
        let scope = builder
            .blank_node_scope
            .map(|scope| scope.wrapping_add(number));
        let setup = Setup {
            base: builder.base.clone(),
            blank_nodes: BlankNodes::new(scope, builder.keep_labels),
            #[cfg(feature = "jsonld")]
            jsonld: builder.jsonld.clone(),
            #[cfg(feature = "jsonld")]
            may_be_lines: builder.format.is_none(),
            #[cfg(feature = "html")]
            extract: builder.extract,
        };
        let mut input = InputState::new(builder.charset);
        #[cfg(feature = "annotated")]
        if let Some(grammar) = builder.grammar.clone() {
            return Core::new(
                grammar.syntax(setup.base, setup.blank_nodes),
                builder,
                input,
            );
        }
        input.format = builder
            .format
            .or(builder.options.embedded.then_some(Format::RdfXml));
        let syntax = match input.format {
            Some(format) => setup.syntax(format),
            None => Box::new(Detector::new(setup)),
        };
        Core::new(syntax, builder, input)
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(super) fn base(&self) -> Option<&Base> {
        self.base.as_ref()
    }
}

/// What the module `files` makes of a host's options for each document.
#[cfg(feature = "files")]
impl ParserBuilder {
    pub(crate) fn has_grammar(&self) -> bool {
        #[cfg(feature = "annotated")]
        return self.grammar.is_some();
        #[cfg(not(feature = "annotated"))]
        false
    }

    /// Fills in what the host has left open.
    pub(crate) fn or_else(
        mut self,
        format: Option<Format>,
        embedded: bool,
        base: Option<&str>,
    ) -> Self {
        // A host that asks for embedded RDF/XML wants that of a page too.
        let format = format.filter(|format| !(format.is_page() && self.options.embedded));
        self.format = self.format.or(format);
        self.options.embedded |= embedded;
        self.base = self.base.or_else(|| Base::parse(base?).ok());
        self
    }

    /// A label that is not known counts for nothing, as in a browser.
    pub(crate) fn or_encoding(mut self, label: Option<&str>) -> Self {
        self.charset = self.charset.or_else(|| Charset::for_label(label?));
        self
    }

    pub(crate) fn given_base(&self) -> Option<&str> {
        self.base.as_ref().map(Base::as_str)
    }

    /// Gives the document with this number blank nodes of its own.
    pub(crate) fn for_document(mut self, number: u64, is_alone: bool) -> Self {
        self.blank_node_scope = Some(self.blank_node_scope.unwrap_or(0).wrapping_add(number));
        self.keep_labels &= is_alone;
        self
    }
}
