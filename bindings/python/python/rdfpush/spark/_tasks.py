"""The partitions of a read, and what the task of each does. Nothing here needs Spark."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import pyarrow as pa

from .. import ParseError, _native
from ._bzip2 import DamageError
from ._cuts import Cuts, Split, Stretch, UnprovedError, plan
from ._options import ReadOptions
from ._paths import File
from ._rows import Rows

_HINT = '.option("split", "false") reads each file whole'
# Opening a file takes about as long as reading this much, so no partition gets too many.
_OPEN_COST = 64 << 10


class ReadError(Exception):
    """A fault in a file, or a cut that could not be proved. Spark passes on only its text."""


@dataclass(frozen=True)
class Whole:
    """Files that one task reads from start to end."""

    files: Sequence[File]

    def read(self, options: ReadOptions) -> Iterator[pa.RecordBatch]:
        """Yields its rows."""
        for file in self.files:
            rows, walk = Rows(options, file.name), {"include": options.include or None}
            with file.system.open_input_stream(file.path, compression=None) as stream:
                source = (file.name, file.iri, stream.read)
                batches = _native.Batches(source, options.parser(file), walk, rows.host)
                try:
                    while batches.advance():
                        yield from rows.take(batches)
                except ParseError as error:
                    raise ReadError(rows.fault(error)) from None
            rows.host.finish(0)


@dataclass(frozen=True)
class Part:
    """One part of a file."""

    split: Split
    index: int

    def read(self, options: ReadOptions) -> Iterator[pa.RecordBatch]:
        """Yields its rows, and then proves the cut at its end."""
        name = self.split.file.name
        try:
            cuts = Cuts(self.split, options)
            if stretch := cuts.stretch(self.index):
                yield from self._parse(cuts, stretch, options)
        except DamageError as error:
            raise ReadError(f"{name}: error[corrupt-archive]: {error} ({_HINT})") from None
        except UnprovedError:
            raise self._unproved(f"after byte {self.split.marks[self.index]}") from None

    def _parse(
        self, cuts: Cuts, stretch: Stretch, options: ReadOptions
    ) -> Iterator[pa.RecordBatch]:
        file, end = self.split.file, stretch.offset
        rows = Rows(options, file.name, stretch if self.index else None)
        if self.index:
            parser = cuts.checkpoint.resume(stretch.offset, rows.host)
        else:
            parser = options.part(file, rows.host)
        try:
            for chunk in chain(stretch.chunks, [None]):
                if chunk is not None:
                    parser.feed(chunk)
                    end += len(chunk)
                elif not cuts.ends_at_cut or self.split.is_lines:
                    parser.finish()
                elif not parser.is_at(cuts.checkpoint):
                    raise self._unproved(f"at byte {end}")
                yield from rows.take(parser)
        except ParseError as error:
            if self.index == 0 or self.split.is_lines:
                raise ReadError(rows.fault(error)) from None
            doubt = f"If the file is sound, the cut at byte {stretch.offset} is wrong: {_HINT}"
            raise ReadError(f"{rows.fault(error)}. {doubt}") from None
        rows.host.finish(0)

    def _unproved(self, place: str) -> ReadError:
        return ReadError(
            f"{self.split.file.name}: error[unproved-cut]: the cut {place} is not between two "
            f"top-level statements, or a prefix or the base has changed before it ({_HINT})"
        )


def partitions(files: Sequence[File], options: ReadOptions) -> list[Whole | Part]:
    """Cuts large files and packs small ones, in the order of the files."""
    tasks: list[Whole | Part] = []
    pack: list[File] = []
    room = 0
    for file in files:
        if options.may_split(file) and (split := plan(file, options)) and split.marks:
            tasks.extend(Part(split, index) for index in range(len(split.marks)))
            room = 0
            continue
        if max(file.size, _OPEN_COST) > room:
            pack, room = [], options.split_size
            tasks.append(Whole(pack))
        pack.append(file)
        room -= max(file.size, _OPEN_COST)
    return tasks
