//! Streams of statements. Bytes are read and parsed within one poll, so no future holds any that
//! cancelling it could lose.

use std::mem::{self, MaybeUninit};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{error, fmt, io};

use futures_core::{Stream, TryStream};
use oxrdf::Quad;
use pin_project_lite::pin_project;
use tokio::io::{AsyncRead, ReadBuf};

#[cfg(feature = "jsonld")]
use super::loader::Loader;
use super::{CHUNK_SIZE, Next, Pump, reader_methods};
use crate::{Error, ParserBuilder};

/// After this many small chunks in a row, other tasks get a turn.
const CHUNKS_IN_ONE_TURN: usize = 16;

type Item = Result<Quad, Error>;

impl ParserBuilder {
    /// Makes a [`Stream`] of the statements in a tokio reader, which needs no buffering.
    ///
    /// ```
    /// use futures_util::TryStreamExt;
    /// use rdfpush::{Format, Parser};
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), rdfpush::Error> {
    /// let socket = "<urn:kettle> <urn:colour> 'blue', 'red' .".as_bytes();
    /// let mut quads = Parser::builder(Format::Turtle).read_async(socket);
    /// while let Some(quad) = quads.try_next().await? {
    ///     println!("{quad} .");
    /// }
    /// # Ok(()) }
    /// ```
    pub fn read_async<R: AsyncRead>(self, source: R) -> AsyncReader<R> {
        AsyncReader {
            core: Core::new(self),
            source,
        }
    }

    /// Makes a [`Stream`] of the statements in a stream of chunks, such as an HTTP body. An error
    /// of that stream becomes [`Code::Io`](crate::Code::Io).
    ///
    /// ```
    /// use futures_util::{TryStreamExt, stream};
    /// use rdfpush::{Format, Parser};
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), rdfpush::Error> {
    /// let body = stream::iter(["<urn:kettle> <urn:col", "our> 'blue' ."].map(std::io::Result::Ok));
    /// let quads: Vec<_> = Parser::builder(Format::Turtle).read_chunks(body).try_collect().await?;
    /// assert_eq!(quads.len(), 1);
    /// # Ok(()) }
    /// ```
    pub fn read_chunks<S>(self, source: S) -> ChunkReader<S>
    where
        S: TryStream<Ok: AsRef<[u8]>, Error: Into<Box<dyn error::Error + Send + Sync>>>,
    {
        ChunkReader {
            core: Core::new(self),
            source,
            chunk: None,
            fed: 0,
        }
    }
}

pin_project! {
    /// A [`Stream`] of statements, made by [`ParserBuilder::read_async`].
    ///
    /// It reads only when every statement so far has been taken, lets other tasks run after each
    /// fraction of a millisecond of work, spawns nothing, and is cancel-safe. An error comes after the statements that precede it, and is the last item.
    #[must_use = "streams do nothing unless polled"]
    pub struct AsyncReader<R> {
        core: Core,
        #[pin]
        source: R,
    }
}

pin_project! {
    /// A [`Stream`] of statements, made by [`ParserBuilder::read_chunks`]. It behaves as an
    /// [`AsyncReader`] does, and parses a large chunk a piece at a time.
    #[must_use = "streams do nothing unless polled"]
    pub struct ChunkReader<S: TryStream> {
        core: Core,
        #[pin]
        source: S,
        chunk: Option<S::Ok>,
        fed: usize,
    }
}

/// What both streams have beside their source.
struct Core {
    pump: Pump,
    /// The bytes of chunks, or their worth in work, since other tasks last had a turn.
    spent: usize,
    #[cfg(feature = "jsonld")]
    loader: Option<Loader>,
}

impl Core {
    fn new(builder: ParserBuilder) -> Self {
        Self {
            pump: Pump::new(builder.build()),
            spent: 0,
            #[cfg(feature = "jsonld")]
            loader: None,
        }
    }

    /// `read` passes the next bytes to [`Pump::input`], if it has any, and gives their number.
    fn poll_next(
        &mut self,
        context: &mut Context<'_>,
        mut read: impl FnMut(&mut Pump, &mut Context<'_>) -> Poll<usize>,
    ) -> Poll<Option<Item>> {
        loop {
            let next = self.pump.next();
            if let Next::Item(item) = next {
                return Poll::Ready(item);
            }
            // A task whose stream is always ready would never give way.
            let spent = mem::take(&mut self.spent);
            if spent >= CHUNK_SIZE {
                context.waker().wake_by_ref();
                return Poll::Pending;
            }
            let more = match next {
                Next::NeedsInput => ready!(read(&mut self.pump, context)),
                #[cfg(feature = "jsonld")]
                Next::NeedsContext => {
                    match &mut self.loader {
                        Some(loader) => ready!(loader.poll(&mut self.pump, context)),
                        None => self.pump.refuse_context(),
                    }
                    0
                }
                _ => {
                    self.pump.work();
                    0
                }
            };
            self.spent = if mem::take(&mut self.pump.has_paused) {
                CHUNK_SIZE
            } else {
                spent + more.max(CHUNK_SIZE / CHUNKS_IN_ONE_TURN)
            };
        }
    }
}

impl<R: AsyncRead> Stream for AsyncReader<R> {
    type Item = Item;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Item>> {
        let mut this = self.project();
        this.core.poll_next(context, |pump, context| {
            // On the stack, so that an idle stream has no buffer.
            let mut bytes = [MaybeUninit::uninit(); CHUNK_SIZE];
            let mut buffer = ReadBuf::uninit(&mut bytes);
            match ready!(this.source.as_mut().poll_read(context, &mut buffer)) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => pump.input(read.map(|()| buffer.filled())),
            }
            Poll::Ready(buffer.filled().len())
        })
    }
}

impl<S> Stream for ChunkReader<S>
where
    S: TryStream<Ok: AsRef<[u8]>, Error: Into<Box<dyn error::Error + Send + Sync>>>,
{
    type Item = Item;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Item>> {
        let mut this = self.project();
        this.core.poll_next(context, |pump, context| {
            let chunk = this.chunk.as_ref().map_or(&[][..], AsRef::as_ref);
            if let Some(piece) = chunk[*this.fed..].chunks(CHUNK_SIZE).next() {
                *this.fed += piece.len();
                pump.input(Ok(piece));
                return Poll::Ready(piece.len());
            }
            *this.chunk = None;
            *this.fed = 0;
            match ready!(this.source.as_mut().try_poll_next(context)) {
                Some(Ok(chunk)) => *this.chunk = Some(chunk),
                Some(Err(error)) => pump.input(Err(io::Error::other(error))),
                None => pump.input(Ok(&[])),
            }
            Poll::Ready(0)
        })
    }
}

macro_rules! shared_items {
    ($name:ident $(: $bound:ident)?) => {
        impl<T $(: $bound)?> $name<T> {
            /// Has `load` fetch the JSON document of each remote JSON-LD context, given its URL. No
            /// input is read meanwhile. Without a loader, a context that was not
            /// [given in advance](ParserBuilder::remote_context) is an error.
            #[cfg(feature = "jsonld")]
            pub fn load_context<F, D, E>(self, mut load: impl FnMut(String) -> F + Send + 'static) -> Self
            where
                F: Future<Output = Result<D, E>> + Send + 'static,
                D: Into<Vec<u8>>,
                E: fmt::Display,
            {
                self.load_context_from(move |url| {
                    let loading = load(url.clone());
                    async move { loading.await.map(|document| (url, document)) }
                })
            }

            /// The same as [`load_context`](Self::load_context), where `load` also gives the URL that
            /// redirects led to. The references in the document resolve against that.
            #[cfg(feature = "jsonld")]
            pub fn load_context_from<F, D, E>(mut self, load: impl FnMut(String) -> F + Send + 'static) -> Self
            where
                F: Future<Output = Result<(String, D), E>> + Send + 'static,
                D: Into<Vec<u8>>,
                E: fmt::Display,
            {
                self.core.loader = Some(Loader::new(load));
                self
            }

            reader_methods!(core.pump.parser);
        }

        impl<T $(: $bound)?> fmt::Debug for $name<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name))
                    .field("parser", &self.core.pump.parser)
                    .finish_non_exhaustive()
            }
        }
    };
}

shared_items!(AsyncReader);
shared_items!(ChunkReader: TryStream);
