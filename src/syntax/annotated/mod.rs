//! Annotated grammars. Data goes from `language/`, which reads a grammar's text, through
//! `compile/`, which makes a [`Program`] of it, to `run/`, which reads input with that.
//! `write/by_grammar/` runs the same grammar backwards.

pub(crate) mod compile;
pub(crate) mod fault;
pub(crate) mod functions;
pub(crate) mod language;
mod lookahead;
pub(crate) mod program;
mod run;
pub(crate) mod terminals;

use std::fmt;
use std::sync::Arc;

use self::program::Program;
use crate::common::terms::{Base, BlankNodes};
use crate::engine::input::Syntax;
use crate::{Error, Severity};

const MAX_TEXT_SIZE: usize = 1 << 20;

/// An EBNF grammar whose rules say which triples a match means, with the `annotated` feature.
/// The file `docs/grammars.md` in the package teaches the language.
///
/// It is compiled once. Clones share its tables, as do the parsers that use it, on any thread.
///
/// ```
/// use rdfpush::{Grammar, Parser};
///
/// let grammar = Grammar::parse(r#"
///     prefix ex: <http://example.org/> ;
///     file ::= line* ;
///     line ::= thing=[a-z]+ " is " colour=[a-z]+ "\n"
///              @add (iri(ex:, text(thing)), ex:colour, text(colour)) ;
/// "#)?;
/// let mut parser = Parser::builder(None).grammar(&grammar).build();
/// parser.feed(b"kettle is blue\n")?;
/// assert_eq!(
///     parser.triples().next().unwrap().to_string(),
///     r#"<http://example.org/kettle> <http://example.org/colour> "blue""#
/// );
/// # Ok::<(), rdfpush::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    pub(crate) program: Arc<Program>,
    pub(crate) text: Arc<str>,
    warnings: Arc<[Error]>,
}

impl Grammar {
    /// Compiles a grammar.
    ///
    /// # Errors
    ///
    /// [`InvalidGrammar`](crate::Code::InvalidGrammar), [`GrammarConflict`](crate::Code::GrammarConflict),
    /// or [`LimitExceeded`](crate::Code::LimitExceeded) for one that is too large. The position is in `text`.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        let (program, warnings) = fault::within(text.len(), MAX_TEXT_SIZE, 0, "bytes")
            .and_then(|()| compile::compile(text, language::parse(text)?))
            .map_err(|fault| fault.in_text(text))?;
        let warnings = warnings.into_iter().map(|warning| warning.in_text(text));
        Ok(Self {
            program: Arc::new(program),
            text: text.into(),
            warnings: warnings
                .map(|it| it.with_severity(Severity::Warning))
                .collect(),
        })
    }

    /// The patterns that do not read what they seem to. Their positions are in the grammar's text.
    ///
    /// ```
    /// let text = r#"ignore space ;
    ///     name  ::= '"' inner=[^"]* '"' @add (name, rdfs:label, text(inner)) ;
    ///     space ::= " "+ ;"#;
    /// let grammar = rdfpush::Grammar::parse(text)?;
    /// assert_eq!(grammar.warnings()[0].code(), rdfpush::Code::DroppedData);
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// The statements are read again, so that a grammar that only reads need not keep them.
    pub(crate) fn syntax(self, base: Option<Base>, blank_nodes: BlankNodes) -> Box<dyn Syntax> {
        run::syntax(self.program, base, blank_nodes)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").finish_non_exhaustive()
    }
}
