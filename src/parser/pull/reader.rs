use std::fmt;
use std::io::{ErrorKind, Read};
use std::iter::FusedIterator;

use oxrdf::Quad;

use super::{CHUNK_SIZE, Next, Pump, reader_methods};
use crate::{Error, ParserBuilder};

/// An iterator over the statements in an [`io::Read`](Read), made by
/// [`ParserBuilder::read`].
///
/// An error comes after the statements that precede it, and is the last item. It holds only a few
/// statements at a time, however many a chunk stands for.
pub struct Reader<R> {
    pump: Pump,
    source: R,
    chunk: Box<[u8]>,
    #[cfg(feature = "jsonld")]
    loader: Option<Box<Load>>,
}

#[cfg(feature = "jsonld")]
type Load = dyn FnMut(&str) -> Result<(String, Vec<u8>), String> + Send + Sync;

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
            #[cfg(feature = "jsonld")]
            loader: None,
        }
    }
}

impl<R: Read> Reader<R> {
    reader_methods!(pump.parser);

    /// Has `load` fetch the JSON document of each remote JSON-LD context, given its URL. Without a
    /// loader, a context that was not [given in advance](ParserBuilder::remote_context) is an error.
    #[cfg(feature = "jsonld")]
    pub fn load_context<D: Into<Vec<u8>>, E: fmt::Display>(
        self,
        mut load: impl FnMut(&str) -> Result<D, E> + Send + Sync + 'static,
    ) -> Self {
        self.load_context_from(move |url| load(url).map(|document| (url.into(), document)))
    }

    /// The same as [`load_context`](Self::load_context), where `load` also gives the URL that
    /// redirects led to. The references in the document resolve against that.
    #[cfg(feature = "jsonld")]
    pub fn load_context_from<D: Into<Vec<u8>>, E: fmt::Display>(
        mut self,
        mut load: impl FnMut(&str) -> Result<(String, D), E> + Send + Sync + 'static,
    ) -> Self {
        self.loader = Some(Box::new(move |url| match load(url) {
            Ok((url, document)) => Ok((url, document.into())),
            Err(error) => Err(error.to_string()),
        }));
        self
    }

    #[cfg(feature = "jsonld")]
    fn answer(&mut self) {
        match (&mut self.loader, self.pump.parser.needed_context()) {
            (Some(load), Some(url)) => {
                let answer = load(url);
                self.pump.answer(answer);
            }
            _ => self.pump.refuse_context(),
        }
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Quad, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.pump.next() {
                Next::Item(item) => return item,
                #[cfg(feature = "jsonld")]
                Next::NeedsContext => self.answer(),
                Next::Work => self.pump.work(),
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
