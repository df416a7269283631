//! Annotated grammars. Data goes from `language/`, which reads a grammar's text, through
//! `compile/`, which makes a [`Program`] of it, to `run/`, which reads input with that.
//! `write/` runs the same grammar backwards.

mod compile;
mod fault;
mod functions;
mod language;
mod lookahead;
mod program;
mod run;
mod terminals;
mod write;

use std::fmt;
use std::sync::Arc;

use self::program::Program;
pub(crate) use self::write::{
    Draft, Failure, Graph, Index, Plan, Reason, Statement, Style, generate,
};
use crate::input::Syntax;
use crate::terms::{Base, BlankNodes};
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
    program: Arc<Program>,
    text: Arc<str>,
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
    pub(crate) fn plan(&self) -> Result<Plan, Error> {
        language::parse(&self.text)
            .and_then(|statements| write::plan(statements, self.program.clone()))
            .map_err(|fault| fault.in_text(&self.text))
    }

    pub(crate) fn syntax(self, base: Option<Base>, blank_nodes: BlankNodes) -> Box<dyn Syntax> {
        run::syntax(self.program, base, blank_nodes)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").finish_non_exhaustive()
    }
}
