//! The public face of the comparison. Each side is a writer that sorts, and never writes.

use std::io;

use crate::graph::canon::Work;
use crate::{Changes, Error, Format, Resources, Writer, WriterBuilder};

/// Compares two datasets, with the `graph` feature. The order of statements, their repeats and the
/// labels of blank nodes make no difference.
///
/// ```
/// use rdfpush::{Diff, Format, Parser, Resources};
///
/// let mut diff = Diff::new(Resources::default());
/// let mut parser = Parser::builder(Format::Turtle).build_with_sink(diff.old_side());
/// parser.feed(b"<urn:kettle> <urn:lid> [], [] ; <urn:colour> 'blue' .")?;
/// parser.finish()?;
/// let mut parser = Parser::builder(Format::Turtle).build_with_sink(diff.new_side());
/// parser.feed(b"<urn:kettle> <urn:lid> _:a, _:b .")?;
/// parser.finish()?;
///
/// let changes = diff.changes()?.collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(changes.len(), 1);
/// assert_eq!(changes[0].to_string(), r#"- <urn:kettle> <urn:colour> "blue" ."#);
/// # Ok::<(), rdfpush::Error>(())
/// ```
///
/// Statements that are connected through blank nodes make a group. If anything in a group has
/// changed, all of it is removed and added.
#[derive(Debug)]
#[must_use]
pub struct Diff {
    old: Writer<io::Sink>,
    new: Writer<io::Sink>,
    max_canonical_work: u64,
}

impl Diff {
    /// Starts on two empty datasets, which share the `resources`.
    pub fn new(resources: Resources) -> Self {
        // TriG takes every statement, and every prefix.
        let side = Writer::builder(Format::TriG)
            .resources(resources.share(1, 2))
            .for_diff();
        Self {
            old: side.clone().build_with_output(io::sink()),
            new: side.build_with_output(io::sink()),
            max_canonical_work: WriterBuilder::DEFAULT_MAX_CANONICAL_WORK,
        }
    }

    /// Puts every further statement of either side in the default graph.
    pub fn merge_graphs(mut self, merge: bool) -> Self {
        self.old.document.merge_graphs = merge;
        self.new.document.merge_graphs = merge;
        self
    }

    /// As [`WriterBuilder::max_canonical_work`], for each side.
    pub fn max_canonical_work(mut self, steps: u64) -> Self {
        self.max_canonical_work = steps;
        self
    }

    /// Takes the statements of the old dataset, as any writer does. Do not finish it.
    pub fn old_side(&mut self) -> &mut Writer<io::Sink> {
        &mut self.old
    }

    /// Takes those of the new dataset.
    pub fn new_side(&mut self) -> &mut Writer<io::Sink> {
        &mut self.new
    }

    /// Compares what the two sides have been given.
    ///
    /// # Errors
    ///
    /// [`Code::LimitExceeded`](crate::Code::LimitExceeded) if the memory or the work is not enough, and
    /// [`Code::TempStorage`](crate::Code::TempStorage). If a side has failed before, this is its error.
    pub fn changes(mut self) -> Result<Changes, Error> {
        let [old, new] =
            [&mut self.old, &mut self.new].map(|side| side.sorted().expect("a side sorts"));
        Ok(Changes::between(
            old.take_lines(&mut Work::new(self.max_canonical_work))?,
            new.take_lines(&mut Work::new(self.max_canonical_work))?,
        ))
    }
}
