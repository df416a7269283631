//! Starting in the middle of a document, and proving that it was right to.

use std::fmt;

use super::Parser;
use super::core::{Core, SeamState};
use crate::Sink;

/// The state of a parser between two top-level statements, from which others can start further on.
///
/// A document is split by guessing and then proving. Take a checkpoint after its head. Near each
/// cut, [`guess`](Self::guess) where a statement starts, and [`resume`](Self::resume) there. If the
/// parser of the part before [`is_at`](Parser::is_at) the checkpoint when it has been fed up to that
/// byte, the guess is proved, and the parts give the very statements that one parser would.
///
/// ```
/// use rdfpush::{Format, Parser};
///
/// let text = format!("@prefix e: <urn:e:> .\n{}", "e:kettle e:part [ e:mass 1 ] .\n".repeat(100));
/// let (head, rest) = text.as_bytes().split_at(22 + 31 * 40);
/// let mut first = Parser::builder(Format::Turtle).build();
/// first.feed(head)?;
/// let checkpoint = first.checkpoint().unwrap();
///
/// let cut = 500 + checkpoint.guess(&rest[500..]).unwrap();
/// let mut second = checkpoint.resume((head.len() + cut) as u64, rdfpush::Queue::default());
/// second.feed(&rest[cut..])?;
/// second.finish()?;
///
/// first.feed(&rest[..cut])?;
/// assert!(first.is_at(&checkpoint));
/// assert_eq!(first.triples().count() + second.triples().count(), 200);
/// # Ok::<(), rdfpush::Error>(())
/// ```
///
/// A part knows nothing of the others. So it counts lines and columns from its own start, though
/// bytes from the document's, and it checks unique `rdf:ID`s and limits within itself alone.
pub struct Checkpoint {
    core: Core,
    seam_state: SeamState,
}

impl Checkpoint {
    /// The index of the first place in `bytes` where a top-level statement is likely to start.
    /// They may start anywhere in the document, and the more there are, the better the guess.
    pub fn guess(&self, bytes: &[u8]) -> Option<usize> {
        self.core.split()?.guess(bytes)
    }

    /// A parser in this state, to be fed the document from the byte at `offset` on.
    pub fn resume<S: Sink>(&self, offset: u64, sink: S) -> Parser<S> {
        let core = self.core_at(offset);
        Parser::new(core, sink)
    }

    pub(crate) fn core_at(&self, offset: u64) -> Core {
        self.core.fork(offset).expect("it has been copied before")
    }
}

impl Core {
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        Some(Checkpoint {
            seam_state: self.seam_state()?,
            core: self.fork(self.fed)?,
        })
    }

    /// Whether it has been fed `offset` bytes, and is in that state.
    pub fn is_at(&self, checkpoint: &Checkpoint, offset: u64) -> bool {
        self.fed == offset && self.seam_state() == Some(checkpoint.seam_state)
    }

    /// Whether it is at a later seam, in another state.
    #[cfg(feature = "files")]
    pub fn is_past(&self, checkpoint: &Checkpoint) -> bool {
        self.fed > checkpoint.core.fed
            && self
                .seam_state()
                .is_some_and(|own| own != checkpoint.seam_state)
    }
}

/// Splitting a document.
impl<S: Sink> Parser<S> {
    /// Its state, if it is between two top-level statements of RDF/XML, the Turtle family or
    /// JSON-LD lines in UTF-8. To find one, feed up to each line feed or `>` in turn. There may be
    /// none within the first KiB.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        self.core.checkpoint()
    }

    /// Whether it is between two top-level statements, in the state of a checkpoint that was taken
    /// from the same document with the same options.
    pub fn is_at(&self, checkpoint: &Checkpoint) -> bool {
        self.core.is_at(checkpoint, self.core.fed)
    }
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checkpoint")
            .field("offset", &self.core.fed)
            .finish_non_exhaustive()
    }
}
