//! The terms of what is open live on one stack of text, so that none is allocated.

use oxrdf::{BlankNodeRef, NamedNodeRef, NamedOrBlankNodeRef};

use super::BlankNodes;
use crate::common::error::Result;
use crate::common::meter::LONG_TERM;
use crate::common::output::Output;

/// A piece of an [`Arena`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    Iri(Span),
    Blank(Span),
}

#[derive(Clone, Default)]
pub(crate) struct Arena {
    /// Terms are appended here, and then [closed](Self::close).
    pub text: String,
}

impl Arena {
    #[inline]
    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// The span of all that was appended since the length was `start`.
    #[inline]
    pub fn close(&self, start: usize, out: &mut Output<'_>) -> Result<Span> {
        if self.len() > LONG_TERM {
            self.check_size(start, out)?;
        }
        Ok(Span {
            start: start as u32,
            end: self.len() as u32,
        })
    }

    #[inline(never)]
    fn check_size(&self, start: usize, out: &mut Output<'_>) -> Result {
        // That limit also keeps offsets within 32 bits.
        out.check_held(self.len())?;
        out.charge_term(self.len() - start)
    }

    #[inline]
    pub fn push(&mut self, text: &str, out: &mut Output<'_>) -> Result<Span> {
        let start = self.len();
        self.text.push_str(text);
        self.close(start, out)
    }

    pub fn generated_node(
        &mut self,
        number: u64,
        labels: &BlankNodes,
        out: &mut Output<'_>,
    ) -> Result<Node> {
        let start = self.len();
        labels.append_generated(number, &mut self.text);
        self.close(start, out).map(Node::Blank)
    }

    // Inlining this, `node` and `Kind::literal` saves 1.7% of the instructions for RDF/XML.
    #[inline(always)]
    pub fn get(&self, span: Span) -> &str {
        // The compiler inlines these two cuts, and would call a function for one of both ends.
        &self.text[..span.end as usize][span.start as usize..]
    }

    #[inline]
    pub fn iri(&self, span: Span) -> NamedNodeRef<'_> {
        NamedNodeRef::new_unchecked(self.get(span))
    }

    #[inline(always)]
    pub fn node(&self, node: Node) -> NamedOrBlankNodeRef<'_> {
        match node {
            Node::Iri(span) => self.iri(span).into(),
            Node::Blank(span) => BlankNodeRef::new_unchecked(self.get(span)).into(),
        }
    }
}
