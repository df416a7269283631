"""Reading bzip2 from the middle. A block starts at any bit, with a magic number."""

from __future__ import annotations

import bz2
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ._paths import File

_BLOCK, _STREAM_END = 0x314159265359, 0x177245385090
_MAGIC_BITS, _CRC_BITS = 48, 32
# No block has more bytes.
_MAX_BLOCK = 3 << 20
# Each magic number that is in a block by chance costs one more try at it.
_MAX_TRIES = 32
# What a magic number's second to sixth bytes are, for each bit that it can start at.
_PATTERNS = [
    ((magic << (8 - shift)).to_bytes(7, "big")[1:6], shift, magic)
    for magic in (_BLOCK, _STREAM_END)
    for shift in range(8)
]
_HEADER = re.compile(rb"\0*(BZh[1-9]|\Z)")


class DamageError(Exception):
    """The file is cut short or damaged."""

    def __init__(self, bit: int) -> None:
        super().__init__(f"the bzip2 data is damaged or cut short after byte {bit // 8}")


@dataclass(frozen=True)
class Block:
    """A block that its checksum has proved."""

    start: int
    end: int
    stream: bytes
    #: All that it gives, unless that is more than 4 MiB.
    output: bytes | None

    def text(self) -> Iterator[bytes]:
        """Yields what it gives."""
        return _decompress(self.stream) if self.output is None else iter([self.output])


class Blocks:
    """The blocks of a file. Places are counted in bits."""

    def __init__(self, file: File) -> None:
        self._file = file
        self._start, self._bytes = 0, b""

    def guess(self, start: int, end: int) -> Block | None:
        """The first sound block that starts in a range."""
        for at in self._magics(start, end):
            if self._bits(at, _MAGIC_BITS) == _BLOCK and (block := self._block(at)):
                return block
        return None

    def after(self, block: Block | None) -> Block | None:
        """The block that follows one, or the first. None is the end of the file."""
        at = block.end if block else 32
        while self._bits(at, _MAGIC_BITS) == _STREAM_END:
            end = (at + _MAGIC_BITS + _CRC_BITS + 7) // 8
            header = _HEADER.match(self._window(end, 1 << 16))
            if end > self._file.size or not header:
                raise DamageError(at)
            if not header[1] and end + header.end() == self._file.size:
                return None
            at = 8 * (end + header.end())
        if self._bits(at, _MAGIC_BITS) == _BLOCK and (block := self._block(at)):
            return block
        raise DamageError(at)

    def _window(self, start: int, length: int) -> bytes:
        end = min(start + length, self._file.size)
        if start < self._start or end > self._start + len(self._bytes):
            self._start, self._bytes = start, self._file.slice(start, max(length, 1 << 20))
        return self._bytes[start - self._start : max(start, end) - self._start]

    def _bits(self, start: int, count: int) -> int:
        length = (start % 8 + count + 7) // 8
        number = int.from_bytes(self._window(start // 8, length).ljust(length, b"\0"), "big")
        return (number >> (-(start + count) % 8)) & ((1 << count) - 1)

    def _magics(self, start: int, end: int) -> Iterator[int]:
        step = 1 << 15
        for offset in range(start // 8, min((end + 7) // 8, self._file.size), step):
            window, found = self._window(offset, step + 5), []
            for pattern, shift, magic in _PATTERNS:
                index = 0
                while (index := window.find(pattern, index + 1)) > 0:
                    found.append((8 * (offset + index - 1) + shift, magic))
            for at, magic in sorted(found):
                if start <= at < end and self._bits(at, _MAGIC_BITS) == magic:
                    yield at

    def _block(self, start: int) -> Block | None:
        ends = self._magics(start + _MAGIC_BITS, start + 8 * _MAX_BLOCK)
        for _, end in zip(range(_MAX_TRIES), ends, strict=False):
            # With a header and a trailer, it is a stream of its own.
            bits = self._bits(start, end - start) << _MAGIC_BITS | _STREAM_END
            bits = bits << _CRC_BITS | self._bits(start + _MAGIC_BITS, _CRC_BITS)
            count = end - start + _MAGIC_BITS + _CRC_BITS
            stream = b"BZh9" + (bits << (-count % 8)).to_bytes((count + 7) // 8, "big")
            try:
                pieces = _decompress(stream)
                first = next(pieces)
                return Block(start, end, stream, None if sum(map(len, pieces)) else first)
            except (OSError, EOFError):
                continue
        return None


def _decompress(stream: bytes) -> Iterator[bytes]:
    decoder = bz2.BZ2Decompressor()
    yield decoder.decompress(stream, 4 << 20)
    while not decoder.eof:
        if decoder.needs_input:
            raise EOFError
        yield decoder.decompress(b"", 4 << 20)
