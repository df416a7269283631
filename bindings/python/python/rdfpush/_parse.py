"""Quads from a source, from chunks that are pushed, or from an asynchronous stream."""

from __future__ import annotations

from collections.abc import AsyncIterable, AsyncIterator, Generator, Iterable, Iterator
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from . import _native
from ._errors import ParseError
from ._host import Host
from ._native import Quad
from ._options import ParserOptions, Settings, SourceOptions
from ._source import Source, native_source

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

T = TypeVar("T")
_CHUNK_SIZE = 64 << 10


def _flatten(batches: Iterable[Iterable[T]]) -> Generator[T, None, None]:
    for batch in batches:
        yield from batch


class Results(Generic[T]):
    """An iterator that holds its source open until it ends, is closed or is dropped."""

    def __init__(self, batches: Iterable[Iterable[T]]) -> None:
        self._items = _flatten(batches)

    def __iter__(self) -> Iterator[T]:
        # A loop then calls no Python method for each item.
        return self._items

    def __next__(self) -> T:
        return next(self._items)

    def close(self) -> None:
        """Stops reading. A file object that you gave stays open."""
        self._items.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Quads(Results[Quad]):
    """What `parse` returns. `prefixes` has those that have been declared so far."""

    def __init__(self, source: Source, settings: Settings, host: Host) -> None:
        super().__init__(
            _native.Reader(native_source(source), settings.parser, settings.walk, host)
        )
        self.prefixes = host.prefixes


def parse(
    source: Source,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[SourceOptions],
) -> Quads:
    """Iterates over the quads in a path, in bytes or in a binary file object.

    A path may be a folder, and any source may be compressed or an archive. `format` is a name, an
    extension or a media type; by default it goes by the extension, or else by the content. `base`
    is by default a file's own IRI. `ParseError` is raised after the quads before the fault.
    """
    settings = Settings(format, base, options)
    return Quads(source, settings, settings.host())


class Parser:
    """Parses one document from chunks that may end anywhere, as an event loop gets them.

    The arguments are those of `parse`, but nothing is decompressed. `prefixes` has those that
    have been declared so far.
    """

    def __init__(
        self, format: str | None = None, base: str | None = None, **options: Unpack[ParserOptions]
    ) -> None:
        settings = Settings(format, base, options, walks=False)
        self._host = settings.host()
        self._parser = _native.Parser(settings.parser, self._host)
        self.prefixes = self._host.prefixes

    def feed(self, chunk: bytes | bytearray | memoryview) -> None:
        """Parses the next bytes. After a `ParseError`, `quads` still has what came before it."""
        if not isinstance(chunk, bytes | bytearray | memoryview):
            raise TypeError(f"a chunk must be bytes, not {type(chunk).__name__}")
        try:
            self._parser.feed(bytes(chunk))
        except ParseError:
            self._host.finish(0)
            raise

    def finish(self) -> None:
        """Ends the document, which may complete more quads. It fails if that is cut short."""
        try:
            self._parser.finish()
        finally:
            self._host.finish(0)

    def quads(self) -> list[Quad]:
        """Takes the quads that have been found since the last call."""
        return self._parser.quads()


class AsyncReadable(Protocol):
    """A stream such as `asyncio.StreamReader`."""

    async def read(self, size: int, /) -> bytes: ...


async def _chunks(stream: AsyncReadable | AsyncIterable[bytes]) -> AsyncIterator[bytes]:
    # An asyncio stream is iterable too, but by lines, and it fails on a long one.
    if hasattr(stream, "read"):
        while chunk := await stream.read(_CHUNK_SIZE):
            yield chunk
    else:
        async for chunk in stream:
            yield chunk


def parse_async(
    stream: AsyncReadable | AsyncIterable[bytes],
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[ParserOptions],
) -> AsyncIterator[Quad]:
    """Iterates, with `async for`, over the quads in an asyncio stream or an iterable of chunks."""
    parser = Parser(format, base, **options)

    async def quads() -> AsyncIterator[Quad]:
        try:
            async for chunk in _chunks(stream):
                parser.feed(chunk)
                for quad in parser.quads():
                    yield quad
            parser.finish()
        except ParseError:
            for quad in parser.quads():
                yield quad
            raise
        for quad in parser.quads():
            yield quad

    return quads()
