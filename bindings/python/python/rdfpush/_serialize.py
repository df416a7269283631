"""Statements to text, in any syntax."""

from __future__ import annotations

import errno
import io
import os
import stat
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, Any, Protocol, TypedDict, overload

from . import _native
from ._contexts import Contexts
from ._errors import WriteError, warn
from ._options import context_text, load_grammar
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
    to_context: Mapping[str, Any] | Sequence[Any] | str | os.PathLike[str] | None
    map: Mapping[str, str | os.PathLike[str]] | None
    fetch_contexts: bool
    rdf_id: bool
    merge_graphs: bool
    max_kept_size: float
    max_canonical_work: float


Statements = Iterable[Iterable[Any]] | Table
Destination = str | os.PathLike[str] | Writable


def prefixes_of(statements: Statements) -> Mapping[str, str]:
    return statements.prefixes if isinstance(statements, Quads) else {}


def native_items(statements: Statements, prefixes: Mapping[str, str]) -> Iterator[object]:
    if hasattr(statements, "__arrow_c_stream__"):
        yield statements.__arrow_c_stream__()
        return
    if isinstance(statements, str | os.PathLike) and statements:
        raise TypeError("these are no statements; to write those of a file, pass parse(path)")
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


def deliver(destination: Destination | None, work: Callable[[Writable, str], None]) -> str | None:
    """Gives `work` a file and any path that it has. With no destination, returns the text."""
    if destination is None:
        text = io.BytesIO()
        work(text, "")
        return text.getvalue().decode()
    if isinstance(destination, str | os.PathLike):
        path = os.fsdecode(destination)
        with replacing(path) as file:
            work(file, path)
    else:
        work(destination, "")
    return None


def format_of(destination: Destination | None) -> str | None:
    """The syntax that the extension of a path stands for."""
    if not isinstance(destination, str | os.PathLike):
        return None
    extension = _native.extension(os.fsdecode(destination))
    return _native.format_name("rdf" if extension in ("owl", "rdfs") else extension, pages=False)


@contextmanager
def skipping(skips: bool) -> Iterator[Callable[[WriteError], None] | None]:
    """Gives the function that warns of statements that are left out, if any may be."""
    skipped = 0

    def skip(error: WriteError) -> None:
        nonlocal skipped
        skipped += 1
        if skipped <= _MAX_REPORTS:
            warn(error)

    yield skip if skips else None
    if skipped > _MAX_REPORTS:
        warn(f"{skipped - _MAX_REPORTS} more [inexpressible] not shown")


def writer_settings(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options of a writer, as the native module takes them."""
    prefix = [(key, str(iri)) for key, iri in (options.get("prefix") or {}).items()]
    settings = {**options, "prefix": prefix, "grammar": load_grammar(options.get("grammar"))}
    contexts = Contexts(settings.pop("map", None) or {}, settings.pop("fetch_contexts", False))
    if settings.get("to_context") is not None:
        if _native.format_name(settings.get("format") or "") != "jsonld" or settings["grammar"]:
            warn("[ignored-option] to_context applies only to JSON-LD")
        settings["to_context"] = (context_text(settings["to_context"]), contexts.load)
    return settings


def write(
    statements: Statements,
    prefixes: Mapping[str, str],
    file: Writable,
    options: Mapping[str, Any],
    name: str = "",
) -> None:
    """`prefixes` are declared where the syntax allows it. `name` chooses the compression."""
    settings = writer_settings(options)
    items = native_items(statements, prefixes)
    with skipping(settings.pop("skip_errors", False)) as skip:
        _native.serialize(items, write_function(file), name, settings, skip)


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

    `format` goes by a path's extension, and is otherwise N-Quads, or TriG if `pretty`, or
    JSON-LD with `to_context`. A path that ends in .gz, .bz2, .xz or .zst is compressed, and is
    replaced only if all goes well. The result of `parse` brings its prefixes along. A statement
    that is refused raises `WriteError`, or with `skip_errors` is left out with a warning.
    """
    if format is not None and options.get("grammar") is not None:
        raise TypeError("give either a format or a grammar")
    if options.get("rdf_id") and not options.get("relative_to"):
        raise TypeError("rdf_id needs relative_to, the base of the subjects")
    default = "trig" if options.get("pretty") else "nquads"
    if options.get("to_context") is not None:
        default = "jsonld"
    settings = {**options, "format": format or format_of(destination) or default}
    prefixes = prefixes_of(statements)
    return deliver(
        destination, lambda file, path: write(statements, prefixes, file, settings, path)
    )
