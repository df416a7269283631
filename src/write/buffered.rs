//! A way of writing that has to see every statement first.

use std::io::{self, Write};

use oxrdf::QuadRef;

use super::document::Document;
use crate::Error;
use crate::common::error::Result;

pub(crate) trait BufferedWriter: Send + Sync {
    /// Keeps a statement for the end. A statement that is refused changes nothing.
    fn keep(&mut self, quad: QuadRef<'_>) -> Result;

    /// The inner error says why there is no document.
    fn write(&mut self, document: &Document, output: &mut dyn Write) -> io::Result<Result>;

    #[cfg(feature = "graph")]
    fn as_sorted(&mut self) -> Option<&mut super::sorted::Sorted> {
        None
    }

    #[cfg(all(feature = "files", feature = "graph"))]
    fn as_splitter(&mut self) -> Option<&mut super::splitter::Splitter> {
        None
    }

    /// What is amiss with a document that is whole.
    fn warning(&self) -> Option<Error> {
        None
    }

    /// The `index`th statement that was kept, but is not in the document.
    fn left_out(&self, _index: usize) -> Option<Error> {
        None
    }
}
