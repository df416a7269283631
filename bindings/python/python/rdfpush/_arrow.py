"""Statements as columns, through the Arrow PyCapsule interface."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from . import _native
from ._options import Settings, SourceOptions
from ._source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ArrowStream:
    """What `read_arrow` returns, for pyarrow, Polars, pandas, DuckDB and `serialize`.

    Each use reads a path or bytes anew, with the same blank node labels. A file object can be
    read once.
    """

    def __init__(self, source: Source | None, settings: Settings) -> None:
        self._source = settings.source(source)
        self._settings = settings
        self._owner: object = None
        # A wrong option shows now, and not inside another library.
        self.__arrow_c_stream__()

    def _claim(self, read: Callable[[int], bytes]) -> Callable[[int], bytes]:
        """A consumer may open a stream only for its schema, so the first to read gets the file."""
        claim = object()

        def read_alone(size: int) -> bytes:
            self._owner = self._owner or claim
            if self._owner is not claim:
                raise ValueError("the file object has been read already; keep the table instead")
            return read(size)

        return read_alone

    def __arrow_c_schema__(self) -> object:
        return _native.export_schema()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        source, settings = self._source, self._settings
        if isinstance(source, tuple) and callable(source[1]):
            source = source[0], self._claim(source[1])
        return _native.export_stream(source, settings.parser, settings.walk, settings.host())


def read_arrow(
    source: Source | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[SourceOptions],
) -> ArrowStream:
    """Streams the statements of a source as record batches. The arguments are those of `parse`.

    The columns are `subject`, `predicate`, `object`, `object_kind`, `datatype`, `language` and
    `graph`. A fault is raised by the consumer, as its own exception with the text of ours.
    """
    return ArrowStream(source, Settings(format, base, options))
