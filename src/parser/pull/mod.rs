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

/// The work of one turn, which bounds the queue and the time for which an event loop is held up.
const BUDGET: usize = 64 << 10;

/// A parser that works a turn at a time, and whose error waits until the statements before it are taken.
#[derive(Debug)]
struct Pump {
    parser: Parser,
    stage: Stage,
    /// What the parser has not taken of the latest chunk.
    unread: Vec<u8>,
    /// The latest turn has used up its budget.
    #[cfg_attr(not(feature = "async"), allow(dead_code))]
    has_paused: bool,
}

#[derive(Debug)]
enum Stage {
    NeedsInput,
    Working,
    Finishing,
    Over(Option<Error>),
}

enum Next {
    Item(Option<Result<Quad, Error>>),
    /// The parser has work left, for [`Pump::work`].
    Work,
    NeedsInput,
    #[cfg(feature = "jsonld")]
    NeedsContext,
}

impl Pump {
    fn new(parser: Parser) -> Self {
        Self {
            parser,
            stage: Stage::NeedsInput,
            unread: Vec::new(),
            has_paused: false,
        }
    }

    fn next(&mut self) -> Next {
        if let Some(quad) = self.parser.quads().next() {
            return Next::Item(Some(Ok(quad)));
        }
        match &mut self.stage {
            Stage::Over(error) => Next::Item(error.take().map(Err)),
            #[cfg(feature = "jsonld")]
            _ if self.parser.needed_context().is_some() => Next::NeedsContext,
            Stage::NeedsInput => Next::NeedsInput,
            Stage::Working | Stage::Finishing => Next::Work,
        }
    }

    /// Takes the result of a read, in which no bytes mean the end.
    fn input(&mut self, read: io::Result<&[u8]>) {
        match read {
            Ok([]) => self.stage = Stage::Finishing,
            Ok(chunk) => self.feed(chunk),
            Err(error) => self.stage = Stage::Over(Some(Error::io(error, self.parser.position()))),
        }
    }

    fn feed(&mut self, chunk: &[u8]) {
        self.stage = match self.parser.feed_some(chunk, BUDGET) {
            Ok(progress) if progress.has_more() => {
                self.unread = chunk[progress.taken()..].into();
                Stage::Working
            }
            Ok(_) => Stage::NeedsInput,
            Err(error) => Stage::Over(Some(error)),
        };
        self.has_paused = matches!(self.stage, Stage::Working);
    }

    fn work(&mut self) {
        if matches!(self.stage, Stage::Working) {
            let unread = std::mem::take(&mut self.unread);
            return self.feed(&unread);
        }
        match self.parser.finish_some(BUDGET) {
            Ok(progress) if progress.has_more() => self.has_paused = true,
            finished => self.stage = Stage::Over(finished.err()),
        }
    }

    /// Takes the URL at which the needed context was found and its document, or why there is none.
    #[cfg(feature = "jsonld")]
    fn answer(&mut self, answer: Result<(String, Vec<u8>), String>) {
        let resumed = match answer {
            Ok((url, document)) => self.parser.supply_context_from(&url, &document),
            Err(reason) => self.parser.refuse_context(&reason),
        };
        match resumed {
            Ok(()) if matches!(self.stage, Stage::Finishing) => {}
            Ok(()) => self.stage = Stage::Working,
            Err(error) => self.stage = Stage::Over(Some(error)),
        }
    }

    #[cfg(feature = "jsonld")]
    fn refuse_context(&mut self) {
        let reason = "it was not given in advance, and there is no loader";
        self.answer(Err(reason.into()));
    }
}

/// The methods that every reader has. `$parser` is the path to its parser.
macro_rules! reader_methods {
    ($($parser:ident).+) => {
        /// The prefixes declared in the input read so far, as [`Parser::prefixes`](crate::Parser::prefixes) gives them.
        pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
            self.$($parser).+.prefixes()
        }

        /// The syntax being read, once it is known, as [`Parser::format`](crate::Parser::format) gives it.
        pub fn format(&self) -> Option<$crate::Format> {
            self.$($parser).+.format()
        }

        /// The base that is in force where the input has been read to.
        pub fn base_iri(&self) -> Option<&str> {
            self.$($parser).+.base_iri()
        }

        /// How far the input has been read, which may be well past the latest statement taken.
        pub fn position(&mut self) -> $crate::Position {
            self.$($parser).+.position()
        }

        /// Where the latest statement taken is written. It needs
        /// [`keep_positions`](crate::ParserBuilder::keep_positions).
        pub fn statement_position(&self) -> Option<$crate::Position> {
            self.$($parser).+.statement_position()
        }

        /// Takes the warnings and skipped faults found so far, as
        /// [`Parser::diagnostics`](crate::Parser::diagnostics) does.
        pub fn diagnostics(&mut self) -> impl Iterator<Item = $crate::Error> + '_ {
            self.$($parser).+.diagnostics()
        }
    };
}
use reader_methods;
