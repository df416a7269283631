"""Quads from a source, from chunks that are pushed, or from an asynchronous stream."""

from __future__ import annotations

from collections.abc import AsyncIterable, AsyncIterator, Generator, Iterable, Iterator
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from . import _native
from ._errors import ParseError
from ._host import Host
from ._native import Quad
from ._options import ParserOptions, Settings, SourceOptions
from ._source import Source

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

    def __init__(
        self, source: Source | None, settings: Settings, host: Host, positions: bool = False
    ) -> None:
        super().__init__(
            _native.Reader(settings.source(source), settings.parser, settings.walk, host, positions)
        )
        self.prefixes = host.prefixes


def parse(
    source: Source | None = None,
    format: str | None = None,
    base: str | None = None,
    *,
    positions: bool = False,
    **options: Unpack[SourceOptions],
) -> Quads:
    """Iterates over the quads in a path, in bytes, in a binary file object, or at `url`.

    A path may be a folder, and any source may be compressed or an archive. `format` is a name, an
    extension or a media type; by default it goes by the extension, or else by the content. `base`
    is by default a file's own IRI. `ParseError` is raised after the quads before the fault.
    With `positions`, each quad has a `position`.
    """
    settings = Settings(format, base, options)
    return Quads(source, settings, settings.host(), positions)


def _as_bytes(chunk: bytes | bytearray | memoryview) -> bytes:
    if not isinstance(chunk, bytes | bytearray | memoryview):
        raise TypeError(f"a chunk must be bytes, not {type(chunk).__name__}")
    return bytes(chunk)


class Parser:
    """Parses one document from chunks that may end anywhere, as an event loop gets them.

    The arguments are those of `parse`, but nothing is decompressed. `prefixes` has those that
    have been declared so far.
    """

    def __init__(
        self,
        format: str | None = None,
        base: str | None = None,
        *,
        positions: bool = False,
        **options: Unpack[ParserOptions],
    ) -> None:
        settings = Settings(format, base, options, walks=False)
        self._host = settings.host()
        self._parser = _native.Parser(settings.parser, self._host, positions)
        self.prefixes = self._host.prefixes

    def feed(self, chunk: bytes | bytearray | memoryview) -> None:
        """Parses the next bytes. After a `ParseError`, `quads` still has what came before it."""
        try:
            self._parser.feed(_as_bytes(chunk))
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


async def _next_turn() -> None:
    """Lets asyncio run its other tasks. Under any other loop, only the stream gives turns."""
    import asyncio

    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return
    await asyncio.sleep(0)


def parse_async(
    stream: AsyncReadable | AsyncIterable[bytes],
    format: str | None = None,
    base: str | None = None,
    *,
    positions: bool = False,
    **options: Unpack[ParserOptions],
) -> AsyncIterator[Quad]:
    """Iterates, with `async for`, over the quads in an asyncio stream or an iterable of chunks.

    It parses a little at a time, and lets other tasks run in between.
    """
    settings = Settings(format, base, options, walks=False)
    host = settings.host()
    parser = _native.Parser(settings.parser, host, positions)

    async def quads() -> AsyncIterator[Quad]:
        try:
            async for chunk in _chunks(stream):
                data = _as_bytes(chunk)
                start: int | None = 0
                while start is not None:
                    start = parser.feed_some(data, start)
                    for quad in parser.quads():
                        yield quad
                    await _next_turn()
            while parser.finish_some():
                for quad in parser.quads():
                    yield quad
                await _next_turn()
        except ParseError:
            host.finish(0)
            for quad in parser.quads():
                yield quad
            raise
        host.finish(0)
        for quad in parser.quads():
            yield quad

    return quads()
