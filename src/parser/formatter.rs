//! The public formatter, and its proof that the statements stay the same.

use std::any::Any;
use std::fmt;
use std::hash::Hash;
use std::ops::ControlFlow;

use oxrdf::QuadRef;
use siphasher::sip128::{Hasher128, SipHasher13};

use super::Core;
use crate::common::input_state::InputState;
use crate::common::terms::{Base, BlankNodes};
use crate::engine::input::Syntax;
use crate::syntax::turtle::{self, FormattingParser};
use crate::{Code, Error, Format, Locator, Parser, Sink};

/// Rewrites Turtle or TriG in one house style, as it streams in. Only white space changes, so
/// comments, the order of statements and the spelling of every term stay as they are.
///
/// It also parses what it writes. Keep the text only if [`finish`](Self::finish) succeeds, which
/// proves that it has the statements of the input.
///
/// ```
/// let mut formatter = rdfpush::Formatter::turtle();
/// let mut text = formatter.feed(b"<kettle> a <Thing>;<litres> 1.50. # measured")?;
/// text += &formatter.finish()?;
/// assert_eq!(text, "<kettle> a <Thing> ;\n    <litres> 1.50 . # measured\n");
/// # Ok::<(), rdfpush::Error>(())
/// ```
pub struct Formatter {
    input: Reading,
    output: Reading,
}

impl Formatter {
    /// A formatter for one Turtle document.
    pub fn turtle() -> Self {
        Self::new(Format::Turtle)
    }

    /// A formatter for one TriG document, which may be plain Turtle.
    pub fn trig() -> Self {
        Self::new(Format::TriG)
    }

    fn new(format: Format) -> Self {
        // Relative IRIs are written as they were read, so any base will do.
        let base = Base::new("file:///");
        let blank_nodes = BlankNodes::new(Some(0), true).only_counting();
        let formatting = FormattingParser::new(format, base.clone(), blank_nodes.clone());
        Self {
            input: Reading::new(format, Box::new(formatting)),
            output: Reading::new(format, turtle::syntax(format, Some(base), blank_nodes)),
        }
    }

    /// Reads the next bytes of the document, and gives the next piece of formatted text. A chunk may
    /// have any size and end anywhere.
    ///
    /// # Errors
    ///
    /// The first fault that a strict [`Parser`] would find.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<String, Error> {
        self.input.core.feed(chunk, &mut self.input.digest)?;
        self.take_text()
    }

    /// Ends the document, and gives the last piece of text.
    ///
    /// # Errors
    ///
    /// As for [`feed`](Self::feed), and if the document is cut short. The code is
    /// [`Code::Inexpressible`] if the text would not be read as the same statements.
    pub fn finish(mut self) -> Result<String, Error> {
        self.input.core.finish(&mut self.input.digest)?;
        let text = self.take_text()?;
        let Reading { core, digest } = &mut self.output;
        if core.finish(digest).is_err() || digest.0.finish128() != self.input.digest.0.finish128() {
            return Err(not_the_same());
        }
        Ok(text)
    }

    /// Takes the text that is ready, and parses it.
    fn take_text(&mut self) -> Result<String, Error> {
        let syntax: &mut dyn Any = &mut *self.input.core.syntax;
        let formatting: &mut FormattingParser = syntax.downcast_mut().expect("`new` made it one");
        let text = formatting.take_text();
        let Reading { core, digest } = &mut self.output;
        match core.feed(text.as_bytes(), digest) {
            Ok(()) => Ok(text),
            Err(_) => Err(not_the_same()),
        }
    }
}

impl fmt::Debug for Formatter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formatter").finish_non_exhaustive()
    }
}

fn not_the_same() -> Error {
    let message = "the formatted text would not be read as the same statements";
    Error::placeless(Code::Inexpressible, message)
}

/// A parser, with a digest of what it has found.
struct Reading {
    core: Core,
    digest: Digest,
}

impl Reading {
    fn new(format: Format, syntax: Box<dyn Syntax>) -> Self {
        let mut input = InputState::new(None);
        input.format = Some(format);
        Self {
            core: Core::new(syntax, Parser::builder(format).into(), input),
            digest: Digest::default(),
        }
    }
}

/// A hash of statements and prefixes, in their order.
#[derive(Default)]
struct Digest(SipHasher13);

impl Sink for Digest {
    fn quad(&mut self, quad: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        quad.hash(&mut self.0);
        ControlFlow::Continue(())
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        (name, iri).hash(&mut self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_with_other_statements_is_refused() {
        for stray in ["<s> <p> 2 .", "@base <urn:other/> .", "<s> <p>"] {
            let mut formatter = Formatter::turtle();
            let Reading { core, digest } = &mut formatter.output;
            core.feed(stray.as_bytes(), digest).unwrap();
            let fed = formatter.feed(b"<s> <p> 1 .\n");
            let error = fed.and_then(|_| formatter.finish()).unwrap_err();
            assert_eq!(error.code(), Code::Inexpressible, "{stray}");
        }
    }
}
