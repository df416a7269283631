"""Where the parts of a file start and end. Every task comes to the same cuts by itself."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from .. import ParseError, _native
from ._bzip2 import Block, Blocks, DamageError
from ._options import ReadOptions
from ._paths import File

_LINES = ("ntriples", "nquads", "ndjsonld")
_PACKED = re.compile(
    rb"\x1f\x8b|BZh|\xfd7zXZ|\x28\xb5\x2f\xfd|.\x2a\x4d\x18|PK|.{257}ustar", re.DOTALL
)
_UP_TO_SEAM = re.compile(rb"[^\n>]*[\n>]|[^\n>]+")
# The head is looked for in so many bytes, and ends when so many more have brought no directive.
_MAX_HEAD, _QUIET = 1 << 20, 16 << 10
# A guess sees so many bytes, or far more if it is in doubt.
_MIN_WINDOW, _MAX_WINDOW, _DOUBT_WINDOW = 64 << 10, 1 << 20, 16 << 20
# So many bytes after a guess have to parse, and so many guesses are tried.
_TRIAL, _TRIES = 4 << 10, 8
# No byte of bzip2 gives more than this many, so offsets that are made with it never overlap.
_BZIP2_SPREAD = 1 << 23


@dataclass(frozen=True)
class Split:
    """How a file is cut: near each of its `marks`, which are `size` bytes apart."""

    file: File
    is_bzip2: bool
    is_lines: bool
    #: The length of the text that leads to the state which every part but the first starts in.
    head: int
    size: int

    @property
    def marks(self) -> range:
        """The byte after which each part looks for its start."""
        return range(0 if self.is_bzip2 else self.head, self.file.size, self.size)


@dataclass(frozen=True)
class Stretch:
    """The text of a part."""

    #: What its parser takes for the offset of its first byte.
    offset: int
    chunks: Iterator[bytes]
    #: For bzip2, where the block starts whose text `offset` is in, and the offset of that text.
    block: tuple[int, int] | None = None


class UnprovedError(Exception):
    """Two tasks do not agree on the cut between them."""


def plan(file: File, options: ReadOptions) -> Split | None:
    """How to cut a file, if it can be cut. Only its start is read."""
    start = file.slice(0, 512)
    is_bzip2, is_lines = start.startswith(b"BZh"), options.format_of(file) in _LINES
    if is_bzip2 and not is_lines:
        return None
    # What cannot be split is read whole, and meets its fault there.
    with suppress(ParseError, DamageError):
        head = _find_head(_text(file, is_bzip2), options.part(file), options)
        return Split(file, is_bzip2, is_lines, head, options.split_size) if head else None
    return None


def _text(file: File, is_bzip2: bool) -> Iterator[bytes]:
    if not is_bzip2:
        yield from file.read(0, _MAX_HEAD, _QUIET)
        return
    blocks, block = Blocks(file), None
    while block := blocks.after(block):
        yield from block.text()


def _parses(checkpoint: _native.Checkpoint, text: bytes, options: ReadOptions) -> bool:
    host = options.host()
    try:
        checkpoint.resume(_MAX_HEAD, host).feed(text)
    except ParseError:
        return False
    return not any(fault.severity == "skipped" for fault in host.take())


def _find_head(chunks: Iterator[bytes], parser: _native.Part, options: ReadOptions) -> int:
    """A state within a graph of TriG is taken only if that graph does not end in sight."""
    checkpoint, head, is_in_graph, fed = None, 0, True, 0
    for chunk in chunks:
        if fed == 0 and _PACKED.match(chunk):
            return 0
        for piece in _UP_TO_SEAM.finditer(chunk):
            parser.feed(piece[0])
            fed += len(piece[0])
            if not (checkpoint and parser.is_at(checkpoint)) and (newer := parser.checkpoint()):
                may_close = _parses(newer, b"}\n", options)
                if is_in_graph or not may_close:
                    checkpoint, head, is_in_graph = newer, fed, may_close
            if fed > (_MAX_HEAD if is_in_graph else head + _QUIET):
                return head
    return head


class Cuts:
    """The cuts of one file. Each lies between its mark and the next, so they are in order.

    A part whose range has no cut is empty, and the one before it reads on.
    """

    def __init__(self, split: Split, options: ReadOptions) -> None:
        self._split, self._options = split, options
        self._blocks = Blocks(split.file)
        #: Whether the last stretch that was read ended at a cut, and not with the file.
        self.ends_at_cut = False
        parser, left = options.part(split.file), split.head
        for chunk in _text(split.file, split.is_bzip2):
            parser.feed(chunk[:left])
            if (left := left - len(chunk)) <= 0:
                break
        checkpoint = parser.checkpoint()
        if checkpoint is None:
            raise OSError(f"{split.file.name} has changed since the job was planned")
        self.checkpoint = checkpoint

    def stretch(self, index: int) -> Stretch | None:
        """The text of a part, unless it is empty."""
        later = self._split.marks[index + 1 :]
        if self._split.is_bzip2:
            return self._in_bzip2(index, later)
        start = self._cut(self._split.marks[index]) if index else 0
        if start is None:
            return None
        end = next((cut for cut in map(self._cut, later) if cut is not None), None)
        self.ends_at_cut = end is not None
        return Stretch(start, self._split.file.read(start, end or self._split.file.size))

    def _cut(self, mark: int) -> int | None:
        file = self._split.file
        cut = self._guess(mark, min(max(self._split.size, _MIN_WINDOW), _MAX_WINDOW))
        if cut is None or self._split.is_lines:
            return cut
        # It may be deep in a node whose end was out of sight.
        before = file.slice(max(cut - _TRIAL, 0), min(cut, _TRIAL))
        indent = before[len(before.rstrip(b" \t")) :]
        if indent and b"\n" + indent + b"<" != self._first_tag:
            return self._guess(mark, _DOUBT_WINDOW)
        return cut

    @cached_property
    def _first_tag(self) -> bytes:
        """How the first tag after the head is indented."""
        found = re.search(rb"\n[ \t]*<", self._split.file.slice(self._split.head, _TRIAL))
        return found[0] if found else b""

    def _guess(self, mark: int, length: int) -> int | None:
        window, at = self._split.file.slice(mark, length), 0
        for _ in range(_TRIES):
            guess = self.checkpoint.guess(window[at:])
            if guess is None or (at := at + guess) >= self._split.size:
                return None
            text = window[at : at + _TRIAL]
            if self._split.is_lines or _parses(self.checkpoint, text, self._options):
                return mark + at
            at += 1
        return None

    def _guess_block(self, mark: int) -> Block | None:
        # The first block belongs to the first part, and so does the head.
        return self._blocks.guess(max(8 * mark, 33), 8 * (mark + self._split.size))

    def _in_bzip2(self, index: int, later: range) -> Stretch | None:
        first = self._guess_block(self._split.marks[index]) if index else self._blocks.after(None)
        if first is None:
            return None
        offset = first.start // 8 * _BZIP2_SPREAD if index else 0
        lines = self._lines(first, later)
        if index == 0:
            return Stretch(0, lines)
        skipped = 0
        for chunk in lines:
            if (end := chunk.find(b"\n") + 1) > 0:
                block = (first.start // 8, offset)
                return Stretch(offset + skipped + end, chain([chunk[end:]], lines), block)
            skipped += len(chunk)
        return None

    def _lines(self, first: Block, later: range) -> Iterator[bytes]:
        """Yields the text up to the first line feed that is in a block of a later part."""
        guessed = next(filter(None, map(self._guess_block, later)), None)
        block: Block | None = first
        while block and (guessed is None or block.start < guessed.start):
            yield from block.text()
            block = self._blocks.after(block)
        if guessed and (block is None or block.start != guessed.start):
            raise UnprovedError
        while block:
            for chunk in block.text():
                if (end := chunk.find(b"\n") + 1) > 0:
                    self.ends_at_cut = True
                    yield chunk[:end]
                    return
                yield chunk
            block = self._blocks.after(block)
