use std::fmt;

macro_rules! codes {
    ($($(#[doc = $doc:literal])+ $variant:ident = $name:literal,)+) => {
        /// The kind of an [`Error`](crate::Error). Codes and their names are stable; messages are not.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl Code {
            /// Every code.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name that diagnostics show.
            ///
            /// ```
            /// assert_eq!(rdfpush::Code::InvalidIri.name(), "invalid-iri");
            /// ```
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }
    };
}

codes! {
    /// The input holds no document.
    EmptyInput = "empty-input",
    /// The input ends in the middle of something.
    Truncated = "truncated",
    /// The input is in another format.
    WrongFormat = "wrong-format",
    /// The encoding is not one that can be read.
    UnknownEncoding = "unknown-encoding",
    /// The declared encoding contradicts the first bytes.
    EncodingMismatch = "encoding-mismatch",
    /// Bytes that mean nothing in the input's encoding.
    MalformedBytes = "malformed-bytes",
    /// A [`Limit`](crate::Limit) was passed.
    LimitExceeded = "limit-exceeded",

    /// An IRI that fails RFC 3987.
    InvalidIri = "invalid-iri",
    /// A relative IRI, with no base to resolve it against.
    RelativeIri = "relative-iri",
    /// A language tag that fails BCP 47.
    InvalidLanguage = "invalid-language",
    /// A base direction other than `ltr` or `rtl`.
    InvalidDirection = "invalid-direction",
    /// `rdf:langString` or `rdf:dirLangString` given as a datatype.
    LangStringDatatype = "langstring-datatype",
    /// RDF 1.2 syntax that the document does not announce, or that this build leaves out.
    RdfVersion = "rdf-version",

    /// A malformed tag, comment, reference or processing instruction.
    XmlSyntax = "xml-syntax",
    /// A character that XML forbids.
    XmlCharacter = "xml-character",
    /// An element or attribute name that XML forbids.
    XmlName = "xml-name",
    /// An undeclared prefix, or a forbidden namespace declaration.
    XmlNamespace = "xml-namespace",
    /// The same attribute twice on one element.
    XmlDuplicateAttribute = "xml-duplicate-attribute",
    /// An end tag that does not match the open element.
    XmlMismatchedTag = "xml-mismatched-tag",
    /// A malformed or misplaced XML declaration.
    XmlDeclaration = "xml-declaration",
    /// A malformed or misplaced document type declaration.
    XmlDtd = "xml-dtd",
    /// An entity that is undeclared, recursive or not well-formed.
    XmlEntity = "xml-entity",
    /// A use of an external entity, which is never loaded.
    XmlExternalEntity = "xml-external-entity",
    /// A second document after the end of the first.
    MultipleDocuments = "multiple-documents",

    /// An element where the syntax allows none of its kind.
    UnexpectedElement = "unexpected-element",
    /// An attribute that the syntax does not allow there.
    UnexpectedAttribute = "unexpected-attribute",
    /// Text where the syntax allows none.
    UnexpectedText = "unexpected-text",
    /// A property element with more than one node element.
    MultipleNodes = "multiple-nodes",
    /// An element or attribute with no namespace.
    UnqualifiedName = "unqualified-name",
    /// `rdf:bagID`, `rdf:aboutEach` or `rdf:aboutEachPrefix`.
    WithdrawnTerm = "withdrawn-term",
    /// A name in the RDF namespace that RDF does not define.
    UnknownRdfName = "unknown-rdf-name",
    /// An `rdf:parseType` that RDF/XML does not define.
    UnknownParseType = "unknown-parse-type",
    /// An `rdf:ID` or `rdf:nodeID` that is no XML name.
    InvalidId = "invalid-id",
    /// An `rdf:ID` used twice with one base.
    DuplicateId = "duplicate-id",
    /// A triple term that does not hold exactly one triple.
    InvalidTripleTerm = "invalid-triple-term",
    /// A host document with no `rdf:RDF` element.
    NoEmbeddedRdf = "no-embedded-rdf",

    /// Text that is no token of the syntax, such as a literal that is not closed.
    InvalidToken = "invalid-token",
    /// A token where the syntax allows none of its kind.
    UnexpectedToken = "unexpected-token",
    /// A backslash escape that is malformed, or that names no character.
    InvalidEscape = "invalid-escape",
    /// A prefix that was not declared.
    UndefinedPrefix = "undefined-prefix",

    /// Text that is not JSON.
    JsonSyntax = "json-syntax",
    /// A JSON-LD context that breaks a rule. [`Error::spec_code`](crate::Error::spec_code) says which.
    InvalidContext = "invalid-context",
    /// Any other part of a JSON-LD document that does.
    InvalidJsonLd = "invalid-jsonld",
    /// A remote context that could not be had.
    RemoteContext = "remote-context",
    /// A key that comes too late for streaming.
    KeyOrder = "key-order",
    /// Data that JSON-LD or an annotated grammar leaves out of the RDF.
    DroppedData = "dropped-data",

    /// A query that is not SPARQL.
    InvalidQuery = "invalid-query",
    /// A query that asks for what is not offered, such as an update or SERVICE.
    UnsupportedQuery = "unsupported-query",

    /// An annotated grammar that breaks a rule of its language.
    InvalidGrammar = "invalid-grammar",
    /// An annotated grammar that leaves the parser a choice.
    GrammarConflict = "grammar-conflict",

    /// The sink asked to stop.
    Stopped = "stopped",
    /// A call after the end of the input.
    Finished = "finished",
    /// The source of the bytes failed, or a writer's output.
    Io = "io",

    /// Errors in a query's expressions dropped rows or values, as SPARQL has it.
    EvaluationError = "evaluation-error",
    /// A query looks at the default graph, and the input has only named ones, or a page's script has made one.
    NamedGraphsOnly = "named-graphs-only",
    /// MIN, MAX or ORDER BY met dates of several types, which it orders by type.
    MixedDates = "mixed-dates",

    /// A statement that the output's syntax cannot express.
    Inexpressible = "inexpressible",

    /// An archive or a compressed stream that is damaged.
    CorruptArchive = "corrupt-archive",
    /// Bytes after the end of an archive or a compressed stream.
    TrailingBytes = "trailing-bytes",
    /// Folders and archives that hold no document.
    NoRdf = "no-rdf",

    /// A key that a JSON object has twice.
    DuplicateKey = "duplicate-key",

    /// A web page with none of what is extracted, or under the lints any document that gives no statement.
    NoStatements = "no-statements",
    /// A page's `<base>` that comes after statements.
    LateBase = "late-base",
    /// A page has Microdata, which is not read by default.
    UnreadMicrodata = "unread-microdata",
    /// An item of Microdata is a part of itself, by way of `itemref`.
    ItemrefCycle = "itemref-cycle",

    /// A member of a folder or an archive that is not read, for a reason other than its name.
    PassedOver = "passed-over",
    /// A member of an archive that has the name of an earlier one.
    DuplicateMember = "duplicate-member",

    /// A statement in a named graph, where the host has asked for none.
    NamedGraph = "named-graph",

    /// The folder for temporary files cannot be used, or its disk is full.
    TempStorage = "temp-storage",
    /// Pretty output that may depend on the order of the input, since its blank nodes are too much alike.
    UnstableOutput = "unstable-output",

    /// A literal that is not a value of its datatype.
    IllTypedLiteral = "ill-typed-literal",
    /// A literal whose datatype has XSD's namespace, and is not one of XSD's.
    UnknownDatatype = "unknown-datatype",
    /// A term that its vocabulary does not define.
    UnknownTerm = "unknown-term",
    /// A well-known term in a namespace that is almost its own.
    MisspeltNamespace = "misspelt-namespace",
    /// An IRI that has its scheme twice.
    RepeatedScheme = "repeated-scheme",
    /// A prefix of Turtle or TriG that is declared again with another IRI.
    RedefinedPrefix = "redefined-prefix",

    /// Documents that seem to refer to each other's `rdf:ID`s, and have different bases.
    SeparateBases = "separate-bases",
    /// Files that look like parts of the output, and are from an earlier run.
    StaleParts = "stale-parts",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
