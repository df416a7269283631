"""Statements to text, in any syntax."""

from __future__ import annotations

import errno
import io
import os
import stat
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, Any, Protocol, TypedDict, overload

from . import _native
from ._errors import WriteError, warn
from ._options import load_grammar
from ._parse import Quads

if TYPE_CHECKING:
    from typing_extensions import Unpack

_BATCH_SIZE = 1024
_MAX_REPORTS = 10


class Table(Protocol):
    """Anything that Arrow can stream, with the columns of `read_arrow`."""

    def __arrow_c_stream__(self) -> object: ...


class Writable(Protocol):
    """A binary file object."""

    def write(self, data: bytes, /) -> object: ...


class WriterOptions(TypedDict, total=False):
    """The options of `serialize`. The README describes them."""

    grammar: _native.Grammar | str | os.PathLike[str] | None
    skip_errors: bool
    pretty: bool
    prefix: Mapping[str, str] | None
    relative_to: str | None
    merge_graphs: bool
    max_kept_size: float


Statements = Iterable[Iterable[Any]] | Table
Destination = str | os.PathLike[str] | Writable


def _items(statements: Statements, prefixes: Mapping[str, str]) -> Iterator[object]:
    if hasattr(statements, "__arrow_c_stream__"):
        yield statements.__arrow_c_stream__()
        return
    iterator, offered = iter(statements), -1
    while True:
        batch = list(islice(iterator, _BATCH_SIZE))
        # A parse finds its prefixes as it goes.
        if offered != len(prefixes):
            offered = len(prefixes)
            yield dict(prefixes)
        if not batch:
            return
        yield batch


def write_function(file: Writable) -> Callable[[bytes], object]:
    if isinstance(file, io.TextIOBase):
        raise TypeError("the destination takes text; open it in binary mode, with 'wb'")
    if not isinstance(file, io.RawIOBase):
        return file.write

    def write_all(data: bytes) -> None:
        while data:
            written = file.write(data)
            if not written:
                raise BlockingIOError(errno.EAGAIN, "the destination takes no more")
            data = data[written:]

    return write_all


@contextmanager
def replacing(path: str) -> Iterator[Writable]:
    """The file is replaced only on success, so it may be the input too."""
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as file:
            yield file
        return
    path = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(path), f".rdfpush-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if os.path.exists(path):
                os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
            yield file
        os.replace(draft, path)
    finally:
        if os.path.exists(draft):
            os.remove(draft)


def write(
    statements: Statements,
    prefixes: Mapping[str, str],
    file: Writable,
    options: Mapping[str, Any],
    name: str = "",
) -> None:
    """`prefixes` are declared where the syntax allows it. `name` chooses the compression."""
    prefix = [(key, str(iri)) for key, iri in (options.get("prefix") or {}).items()]
    settings = {**options, "prefix": prefix, "grammar": load_grammar(options.get("grammar"))}
    skips, skipped = settings.pop("skip_errors", False), 0

    def skip(error: WriteError) -> None:
        nonlocal skipped
        skipped += 1
        if skipped <= _MAX_REPORTS:
            warn(error)

    items = _items(statements, prefixes)
    _native.serialize(items, write_function(file), name, settings, skip if skips else None)
    if skipped > _MAX_REPORTS:
        warn(f"{skipped - _MAX_REPORTS} more [inexpressible] not shown")


@overload
def serialize(
    statements: Statements,
    destination: None = None,
    format: str | None = None,
    **options: Unpack[WriterOptions],
) -> str: ...
@overload
def serialize(
    statements: Statements,
    destination: Destination,
    format: str | None = None,
    **options: Unpack[WriterOptions],
) -> None: ...
def serialize(
    statements: Statements,
    destination: Destination | None = None,
    format: str | None = None,
    **options: Unpack[WriterOptions],
) -> str | None:
    """Writes quads, triples or an Arrow table to a path or a binary file object, or returns text.

    `format` goes by a path's extension, and is otherwise N-Quads, or TriG if `pretty`. A path
    that ends in .gz, .bz2, .xz or .zst is compressed, and is replaced only if all goes well. The
    result of `parse` brings its prefixes along. A statement that is refused raises `WriteError`,
    or with `skip_errors` is left out with a warning.
    """
    if format is not None and options.get("grammar") is not None:
        raise TypeError("give either a format or a grammar")
    path = os.fsdecode(destination) if isinstance(destination, str | os.PathLike) else ""
    extension = _native.extension(path)
    by_name = _native.format_name("rdf" if extension in ("owl", "rdfs") else extension, pages=False)
    default = "trig" if options.get("pretty") else "nquads"
    settings = {**options, "format": format or by_name or default}
    prefixes = statements.prefixes if isinstance(statements, Quads) else {}
    if destination is None:
        text = io.BytesIO()
        write(statements, prefixes, text, settings)
        return text.getvalue().decode()
    if isinstance(destination, str | os.PathLike):
        with replacing(path) as file:
            write(statements, prefixes, file, settings, path)
    else:
        write(statements, prefixes, destination, settings)
    return None
