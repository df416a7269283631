"""The partitions of a read, and what the task of each does. Nothing here needs Spark."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

import pyarrow as pa

from .. import ParseError, _native
from ._options import ReadOptions
from ._paths import File, ReadAt
from ._rows import Rows, Start

_LINES = ("ntriples", "nquads", "ndjsonld")
# The lines that start in so many bytes are enough to settle the encoding.
_HEAD = 16 << 10
_CHUNK = 1 << 20
# Opening a file takes about as long as reading this much, so no partition gets too many.
_OPEN_COST = 64 << 10


class ReadError(Exception):
    """A fault in a file. Spark passes on only its text."""


@dataclass(frozen=True)
class Whole:
    """Files that one task reads from start to end."""

    files: Sequence[File]

    def read(self, options: ReadOptions) -> Iterator[pa.RecordBatch]:
        """Yields its rows."""
        for file in self.files:
            rows = Rows(options, file.name)
            walk = {**options.walk, "include": options.include or None}
            with file.system.open_input_stream(file.path, compression=None) as stream:
                source = (file.name, file.iri, stream.read)
                batches = _native.Batches(source, options.parser(file), walk, rows.host)
                try:
                    while batches.advance():
                        yield from rows.take(batches)
                except ParseError as error:
                    # A file with no sound document is only one of the job's files.
                    if error.code != "no-rdf" or not options.walk["skip_bad_documents"]:
                        raise ReadError(rows.fault(error)) from None
                    rows.host.report(error)
                    yield from rows.take(batches)
            rows.host.finish(0)


@dataclass(frozen=True)
class LinesPart:
    """The lines that belong to a range of a file."""

    file: File
    start: int
    end: int

    def read(self, options: ReadOptions) -> Iterator[pa.RecordBatch]:
        """Yields its rows."""
        try:
            with self.file.open() as read_at:
                lines = _native.Lines(read_at, self.start, self.end)
                start = None
                if self.start:
                    checkpoint = _after_first_lines(self.file, read_at, options)
                    start = Start(checkpoint or self.file.changed(), lines.offset, lines.block)
                yield from _parse(self.file, start, lines, options, is_last=True)
        except ParseError as error:
            cause = f"{error.message}, after byte {self.start}"
            if error.code == "trailing-bytes":
                cause += ' (.option("split", "false") reads the file without them)'
            raise ReadError(f"{self.file.name}: error[corrupt-archive]: {cause}") from None


@dataclass(frozen=True)
class ProvedPart:
    """The bytes between two cuts that planning has proved."""

    file: File
    start: int
    end: int
    #: The ranges that lead to the state at its start.
    preamble: Sequence[tuple[int, int]]

    def read(self, options: ReadOptions) -> Iterator[pa.RecordBatch]:
        """Yields its rows."""
        with self.file.open() as read_at:
            checkpoint = None
            for first, end in self.preamble:
                host = options.host()
                parser = checkpoint.resume(first, host) if checkpoint else options.part(self.file)
                for chunk in _chunks(read_at, first, end):
                    parser.feed(chunk)
                checkpoint = parser.checkpoint() or self.file.changed()
            start = Start(checkpoint, self.start) if checkpoint else None
            chunks = _chunks(read_at, self.start, self.end)
            yield from _parse(self.file, start, chunks, options, is_last=self.end == self.file.size)


Task = Whole | LinesPart | ProvedPart


def _chunks(read_at: ReadAt, start: int, end: int) -> Iterator[bytes]:
    return (read_at(min(_CHUNK, end - at), at) for at in range(start, end, _CHUNK))


def _parse(
    file: File, start: Start | None, chunks: Iterable[bytes], options: ReadOptions, *, is_last: bool
) -> Iterator[pa.RecordBatch]:
    rows, waiting = Rows(options, file.name, start), 0
    if start:
        parser = start.checkpoint.resume(start.offset, rows.host)
    else:
        parser = options.part(file, rows.host)
    for chunk in chunks:
        try:
            parser.feed(chunk)
        except ParseError as error:
            raise ReadError(rows.fault(error)) from None
        if (waiting := waiting + len(chunk)) >= _CHUNK:
            waiting = 0
            yield from rows.take(parser)
    try:
        if is_last:
            parser.finish()
        elif not parser.checkpoint():
            file.changed()
    except ParseError as error:
        raise ReadError(rows.fault(error)) from None
    yield from rows.take(parser)
    rows.host.finish(0)


def _after_first_lines(
    file: File, read_at: ReadAt, options: ReadOptions
) -> _native.Checkpoint | None:
    """The state in which every later line is read, if the file is text in UTF-8."""
    parser = options.part(file)
    for index, chunk in enumerate(_native.Lines(read_at, 0, _HEAD)):
        if index == 0 and not _native.is_text(chunk):
            return None
        for line in chunk.splitlines(keepends=True):
            parser.feed(line)
            if checkpoint := parser.checkpoint():
                return checkpoint
    return None


def _parts(file: File, options: ReadOptions) -> Sequence[Task]:
    """There are none if the file cannot be cut."""
    if not options.may_split(file):
        return []
    size = options.split_size
    with file.open() as read_at:
        if options.format_of(file) not in _LINES:
            cuts = _native.prove_cuts(read_at, options.part_parser(file), size)
            starts = [(0, []), *(cut for cut in cuts if cut[0] < file.size)]
            ends = [*(offset for offset, _ in starts[1:]), file.size]
            parts = [
                ProvedPart(file, start, end, preamble)
                for (start, preamble), end in zip(starts, ends, strict=True)
            ]
            return parts if len(parts) > 1 else []
        # A file with an early fault is read whole, and meets it there.
        with suppress(ParseError):
            if _after_first_lines(file, read_at, options):
                return [LinesPart(file, at, at + size) for at in range(0, file.size, size)]
    return []


def partitions(files: Sequence[File], options: ReadOptions) -> list[Task]:
    """Cuts large files and packs small ones, in the order of the files."""
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        cut = list(threads.map(lambda file: _parts(file, options), files))
    tasks: list[Task] = []
    pack: list[File] = []
    room = 0
    for file, parts in zip(files, cut, strict=True):
        if parts:
            tasks.extend(parts)
            room = 0
            continue
        if max(file.size, _OPEN_COST) > room:
            pack, room = [], options.split_size
            tasks.append(Whole(pack))
        pack.append(file)
        room -= max(file.size, _OPEN_COST)
    return tasks
