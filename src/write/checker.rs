//! Tells at once whether a statement that is kept for later can be written then.

use oxrdf::QuadRef;

use super::document::Document;
use crate::Format;
use crate::common::error::Result;

/// A plain writer whose text is thrown away, unless the syntax takes every statement that is admitted.
#[derive(Clone)]
pub(super) struct Checker(Option<Document>);

impl Checker {
    pub fn new(format: Format) -> Self {
        let takes_all = matches!(
            format,
            Format::NTriples | Format::NQuads | Format::Turtle | Format::TriG
        );
        Self((!takes_all).then(|| Document::new(format)))
    }

    #[inline]
    pub fn check(&mut self, quad: &QuadRef<'_>) -> Result {
        let Some(document) = &mut self.0 else {
            return Ok(());
        };
        document.pen.text.clear();
        document.write(quad)
    }
}
