//! Pull interfaces on top of the push parser.

#[cfg(all(feature = "async", feature = "jsonld"))]
mod loader;
mod reader;
#[cfg(feature = "async")]
mod stream;

use std::io;

use oxrdf::Quad;
pub use reader::Reader;
#[cfg(feature = "async")]
pub use stream::{AsyncReader, ChunkReader};

use crate::{Error, Parser};

/// Small enough that the queued statements stay in the processor's cache.
const CHUNK_SIZE: usize = 16 << 10;

/// A parser whose error waits until the statements before it are taken.
#[derive(Debug)]
struct Pump {
    parser: Parser,
    done: bool,
    error: Option<Error>,
}

enum Next {
    Item(Option<Result<Quad, Error>>),
    NeedsInput,
    #[cfg(feature = "jsonld")]
    NeedsContext,
}

impl Pump {
    fn new(parser: Parser) -> Self {
        Self {
            parser,
            done: false,
            error: None,
        }
    }

    fn next(&mut self) -> Next {
        let quad = self.parser.quads().next();
        match quad {
            Some(quad) => Next::Item(Some(Ok(quad))),
            None if self.done => Next::Item(self.error.take().map(Err)),
            #[cfg(feature = "jsonld")]
            None if self.parser.needed_context().is_some() => Next::NeedsContext,
            None => Next::NeedsInput,
        }
    }

    /// Takes the result of a read, in which no bytes mean the end.
    fn input(&mut self, read: io::Result<&[u8]>) {
        let result = match read {
            Ok([]) => {
                self.done = true;
                self.parser.finish()
            }
            Ok(chunk) => self.parser.feed(chunk),
            Err(error) => Err(Error::io(error, self.parser.position())),
        };
        self.note(result);
    }

    #[cfg(feature = "jsonld")]
    fn refuse_context(&mut self) {
        let refused = self.parser.refuse_context(
            "there is no loader, and it was not given to ParserBuilder::remote_context",
        );
        self.note(refused);
    }

    fn note(&mut self, result: Result<(), Error>) {
        self.error = result.err();
        self.done |= self.error.is_some();
    }
}
