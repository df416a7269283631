use std::fmt;
use std::io::{ErrorKind, Read};
use std::iter::FusedIterator;

use oxrdf::Quad;

use super::{CHUNK_SIZE, Next, Pump};
use crate::{Error, Format, ParserBuilder, Position};

/// An iterator over the statements in an [`io::Read`](Read), made by
/// [`ParserBuilder::read`].
///
/// An error comes after the statements that precede it, and is the last item.
pub struct Reader<R> {
    pump: Pump,
    source: R,
    chunk: Box<[u8]>,
}

impl ParserBuilder {
    /// Makes an iterator that pulls its bytes from `source`, which needs no buffering.
    ///
    /// ```
    /// use rdfpush::{Format, Parser};
    ///
    /// let file = "<a:Kettle xmlns:a='http://example.org/' a:colour='blue'/>".as_bytes();
    /// let quads = Parser::builder(Format::RdfXml).read(file).collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(quads.len(), 2);
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    pub fn read<R: Read>(self, source: R) -> Reader<R> {
        Reader {
            pump: Pump::new(self.build()),
            source,
            chunk: vec![0; CHUNK_SIZE].into(),
        }
    }
}

impl<R: Read> Reader<R> {
    /// The prefixes declared in the input read so far, as [`Parser::prefixes`](crate::Parser::prefixes) gives them.
    ///
    /// ```
    /// use rdfpush::{Format, Parser};
    ///
    /// let file = "@prefix ex: <http://example.org/> .\nex:kettle ex:colour 'blue' .\n";
    /// let mut quads = Parser::builder(None).read(file.as_bytes());
    /// assert_eq!(quads.by_ref().collect::<Result<Vec<_>, _>>()?.len(), 1);
    /// assert!(quads.prefixes().eq([("ex", "http://example.org/")]));
    /// assert_eq!(quads.format(), Some(Format::TriG));
    /// assert_eq!(quads.position().line(), 3);
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.pump.parser.prefixes()
    }

    /// The syntax being read, once it is known, as [`Parser::format`](crate::Parser::format) gives it.
    pub fn format(&self) -> Option<Format> {
        self.pump.parser.format()
    }

    /// How far the input has been read, which may be well past the latest statement taken. The
    /// place of a statement is known only to a [`Sink`](crate::Sink).
    pub fn position(&mut self) -> Position {
        self.pump.parser.position()
    }

    /// Takes the warnings and skipped faults found so far, as [`Parser::diagnostics`](crate::Parser::diagnostics) does.
    pub fn diagnostics(&mut self) -> impl Iterator<Item = Error> + '_ {
        self.pump.parser.diagnostics()
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Quad, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.pump.next() {
                Next::Item(item) => return item,
                #[cfg(feature = "jsonld")]
                Next::NeedsContext => self.pump.refuse_context(),
                Next::NeedsInput => match self.source.read(&mut self.chunk) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    read => self.pump.input(read.map(|length| &self.chunk[..length])),
                },
            }
        }
    }
}

impl<R: Read> FusedIterator for Reader<R> {}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("parser", &self.pump.parser)
            .finish_non_exhaustive()
    }
}
