"""Statements as a set: sorted, in the canonical form, or compared."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeGuard, cast, overload

from . import _native
from ._errors import WriteError
from ._native import Quad
from ._options import Settings, SourceOptions, take
from ._parse import Results
from ._serialize import (
    Destination,
    Statements,
    Writable,
    deliver,
    format_of,
    native_items,
    prefixes_of,
    skipping,
    write_function,
    writer_settings,
)
from ._source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

Dataset = Source | Statements


class SortOptions(SourceOptions, total=False):
    """The options of every function here and of its source. The README describes them."""

    memory: float
    temp_dir: str | os.PathLike[str] | None
    merge_graphs: bool


class WritingOptions(SortOptions, total=False):
    """The options of `sort` and `split`, with those of `serialize` that shape the text."""

    prefix: Mapping[str, str] | None
    relative_to: str | None
    to_context: Mapping[str, Any] | Sequence[Any] | str | os.PathLike[str] | None


class DiffOptions(SortOptions, total=False):
    """The options of `diff` and of its sources."""

    max_canonical_work: float


class CanonicalOptions(DiffOptions, total=False):
    """The options of `canonicalize` and of its source."""

    max_kept_size: float


class Change(NamedTuple):
    """A statement that only one dataset has. `str` gives the line that the command prints."""

    is_added: bool
    quad: Quad

    def __str__(self) -> str:
        return f"{'+' if self.is_added else '-'} {self.quad}"


class Changes(Results[Change]):
    """What `diff` returns. It is true if the datasets differ, however much of it has been read."""

    def __init__(self, batches: Iterator[list[tuple[bool, Quad]]]) -> None:
        first = next(batches, [])
        self._differs = bool(first)
        super().__init__(map(Change._make, batch) for batch in chain([first], batches))

    def __bool__(self) -> bool:
        return self._differs


def _is_source(dataset: Dataset) -> TypeGuard[Source]:
    is_path = isinstance(dataset, str | os.PathLike)
    is_bytes = isinstance(dataset, bytes | bytearray | memoryview)
    return is_path or is_bytes or hasattr(dataset, "read")


def _take_resources(options: dict[str, Any]) -> dict[str, Any]:
    """Leaves `jobs`, which the parser uses too."""
    if options.get("temp_dir") is not None:
        import tempfile

        # A wrong folder shows now, and not after an hour of work.
        tempfile.TemporaryFile(dir=options["temp_dir"]).close()
    return {**take(options, "memory", "temp_dir"), "jobs": options.get("jobs")}


def _take_writer(options: dict[str, Any], format: str | None) -> dict[str, Any]:
    """Leaves the ways to load a context, which the parser uses too."""
    loading = {name: options.get(name) for name in ("map", "fetch_contexts")}
    own = take(options, "merge_graphs", "prefix", "relative_to", "to_context")
    return writer_settings({**own, **loading, "format": format})


def _refuse_skipping(options: dict[str, Any]) -> None:
    if options.get("skip_errors"):
        raise ValueError(
            "with skip_errors, the result would be for only a part of the input; "
            "if you want that, pass parse(source, skip_errors=True) in place of the source"
        )


def _native_datasets(
    datasets: list[Dataset],
    options: dict[str, Any],
    skip: Callable[[WriteError], None] | None = None,
) -> list[_native.Dataset]:
    """Nothing is read yet. `options` are those of the sources, with `format` and `base`."""
    given = {name: value for name, value in options.items() if value is not None}
    unused = given.keys() - {"jobs", "skip_errors", "map", "fetch_contexts"}
    if unused and not any(map(_is_source, datasets)):
        raise TypeError(
            f"there is no option {min(unused)!r} for statements that are parsed already"
        )
    # The result is a document of its own, which should be the same on every run.
    given.setdefault("blank_node_scope", 0)
    format, base = given.pop("format", None), given.pop("base", None)
    settings = Settings(format, base, given)

    def convert(dataset: Dataset) -> _native.Dataset:
        if _is_source(dataset):
            return settings.source(dataset), settings.parser, settings.walk, settings.host()
        statements = cast(Statements, dataset)
        return native_items(statements, prefixes_of(statements)), skip

    return [convert(dataset) for dataset in datasets]


def _write_sorted(
    source: Dataset,
    destination: Destination | None,
    to: str | None,
    writer: dict[str, Any],
    options: dict[str, Any],
) -> str | None:
    if to is not None and _native.format_name(to, pages=False) is None:
        raise ValueError(f"to must be a syntax that can be written, such as 'turtle', not {to!r}")
    writer = {**_take_writer(options, to or format_of(destination)), **writer}
    resources = _take_resources(options)
    with skipping(options.get("skip_errors", False)) as skip:
        [dataset] = _native_datasets([source], options, skip)

        def work(file: Writable, path: str) -> None:
            _native.sort(dataset, write_function(file), path, writer, resources)

        return deliver(destination, work)


@overload
def sort(
    source: Dataset,
    destination: None = None,
    *,
    to: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[WritingOptions],
) -> str: ...
@overload
def sort(
    source: Dataset,
    destination: Destination,
    *,
    to: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[WritingOptions],
) -> None: ...
def sort(
    source: Dataset,
    destination: Destination | None = None,
    *,
    to: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[WritingOptions],
) -> str | None:
    """Writes each distinct statement once, in the byte order of its line of N-Quads.

    `source` is what `parse` reads or what `serialize` takes, and `destination` is as for
    `serialize`. `to` is the syntax to write, which goes by a path's extension and is otherwise
    N-Quads. What does not fit in `memory` bytes goes to files in `temp_dir`.
    """
    rest = {**options, "format": format, "base": base}
    return _write_sorted(source, destination, to, {}, rest)


@overload
def canonicalize(
    source: Dataset,
    destination: None = None,
    *,
    algorithm: Literal["sha256", "sha384"] = "sha256",
    to: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[CanonicalOptions],
) -> str: ...
@overload
def canonicalize(
    source: Dataset,
    destination: Destination,
    *,
    algorithm: Literal["sha256", "sha384"] = "sha256",
    to: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[CanonicalOptions],
) -> None: ...
def canonicalize(
    source: Dataset,
    destination: Destination | None = None,
    *,
    algorithm: Literal["sha256", "sha384"] = "sha256",
    to: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[CanonicalOptions],
) -> str | None:
    """Writes the canonical form of RDFC-1.0, whose bytes depend on the dataset alone.

    The arguments are those of `sort`. After a fault in the input nothing is written, and neither
    is it for a graph that needs more than `max_canonical_work` steps.
    """
    rest = {**options, "format": format, "base": base}
    _refuse_skipping(rest)
    if algorithm is None:
        raise TypeError("algorithm must be a string, not None")
    writer = take(rest, "merge_graphs", "max_canonical_work", "max_kept_size")
    return _write_sorted(source, destination, to, {**writer, "algorithm": algorithm}, rest)


def diff(
    old: Dataset,
    new: Dataset,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[DiffOptions],
) -> Changes:
    """Iterates over the statements that only one of two datasets has, in the order of `sort`.

    The result is false if the datasets are isomorphic. Each is a source or statements, as for
    `sort`, and both are read before this returns. Blank nodes get labels from their content, and a
    changed group of them is removed and added whole.
    """
    rest = {**options, "format": format, "base": base}
    _refuse_skipping(rest)
    comparison = take(rest, "merge_graphs", "max_canonical_work")
    resources = _take_resources(rest)
    before, after = _native_datasets([old, new], rest)
    return Changes(_native.Changes(before, after, comparison, resources))


def split(
    source: Dataset,
    pattern: str | os.PathLike[str],
    split_size: int,
    *,
    to: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[WritingOptions],
) -> None:
    """Writes whole documents of at most `split_size` bytes, to files named as by "part-{n}.nq.gz".

    No blank node is in two parts. The syntax is `to`, or goes by the extension. The files get
    their names only if all goes well.
    """
    rest = {**options, "format": format, "base": base}
    writer = _take_writer(rest, to or format_of(pattern))
    resources = _take_resources(rest)
    with skipping(options.get("skip_errors", False)) as skip:
        [dataset] = _native_datasets([source], rest, skip)
        _native.split(dataset, os.fsdecode(pattern), split_size, writer, resources)
