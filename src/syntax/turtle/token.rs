//! The terminals of both grammars.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    IriRef,
    PnameNs,
    PnameLn,
    BlankNodeLabel,
    StringQuote,
    StringSingleQuote,
    StringLong,
    LangDir,
    Integer,
    Decimal,
    Double,
    Boolean,
    A,
    Carets,
    Comma,
    Semicolon,
    Dot,
    BracketOpen,
    BracketClose,
    ParenOpen,
    ParenClose,
    BraceOpen,
    BraceClose,
    ReifiedOpen,
    ReifiedClose,
    TripleOpen,
    TripleClose,
    AnnotationOpen,
    AnnotationClose,
    Tilde,
    Prefix,
    Base,
    Version,
    SparqlPrefix,
    SparqlBase,
    SparqlVersion,
    Graph,
    Eol,
    Eof,
    Dropped,

    // No grammar has a terminal for these.
    UnclosedIri,
    UnclosedString,
    Invalid,
}

impl Token {
    pub(super) fn is_string(self) -> bool {
        matches!(
            self,
            Self::StringQuote | Self::StringSingleQuote | Self::StringLong
        )
    }

    pub(super) fn starts_term(self) -> bool {
        self.is_string()
            || matches!(
                self,
                Self::IriRef
                    | Self::PnameNs
                    | Self::PnameLn
                    | Self::BlankNodeLabel
                    | Self::Integer
                    | Self::Decimal
                    | Self::Double
                    | Self::Boolean
                    | Self::A
                    | Self::BracketOpen
                    | Self::ParenOpen
            )
    }

    pub(super) fn starts_directive(self) -> bool {
        matches!(
            self,
            Self::Prefix
                | Self::Base
                | Self::Version
                | Self::SparqlPrefix
                | Self::SparqlBase
                | Self::SparqlVersion
        )
    }
}

/// A token with its text.
#[derive(Clone, Copy)]
pub(super) struct Lexeme<'a> {
    pub token: Token,
    /// As written, with any quotes or brackets.
    pub text: &'a str,
    pub offset: u64,
    /// A string or prefixed name has a backslash in it.
    pub escaped: bool,
    /// An IRI is known to be sound, a language tag to be sound and in lower case, or a prefixed
    /// name to be all ASCII name characters.
    pub plain: bool,
}

impl Lexeme<'_> {
    /// A token that stands for no text.
    pub fn implied(token: Token, offset: u64) -> Self {
        Self {
            token,
            text: "",
            offset,
            escaped: false,
            plain: false,
        }
    }
}
