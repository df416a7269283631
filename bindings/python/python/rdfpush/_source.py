"""The kinds of input, as the native module takes them."""

import errno
import io
import os
import stat
from collections.abc import Callable
from typing import Protocol

from ._http import NativeDownload, download


class Readable(Protocol):
    """A binary file object."""

    def read(self, size: int, /) -> bytes | None: ...


Source = str | os.PathLike[str] | bytes | bytearray | memoryview | Readable
NativeSource = str | tuple[str, bytes] | tuple[str, Callable[[int], bytes]] | NativeDownload

DEFAULT_TIMEOUT = 60.0


class _Special:
    """A pipe or a device, which Python must read for Ctrl-C to end a wait."""

    def __init__(self, path: str) -> None:
        self.name = path
        self._file: io.FileIO | None = None

    def read(self, size: int) -> bytes:
        self._file = self._file or io.FileIO(self.name)
        return self._file.read(size)

    def __del__(self) -> None:
        if self._file:
            self._file.close()


def _reader(file: Readable) -> Callable[[int], bytes]:
    # `read1` gives what a pipe has, where `read` would wait for more.
    method = getattr(file, "read1", file.read)

    def read(size: int) -> bytes:
        nonlocal method
        try:
            chunk = method(size)
        except io.UnsupportedOperation:
            method = file.read
            chunk = method(size)
        if isinstance(chunk, str):
            raise TypeError("the file gives text; open it in binary mode, with 'rb'")
        if chunk is None:
            raise BlockingIOError(errno.EAGAIN, "the file does not block; feed a Parser instead")
        return bytes(chunk)

    return read


def native_source(
    source: Source | None, url: str | None = None, timeout: float = DEFAULT_TIMEOUT
) -> NativeSource:
    """Nothing is read yet, but a path must exist, and a server must have answered."""
    if url is not None:
        if source is not None:
            raise TypeError("give either a source or url=")
        return download(url, timeout)
    if isinstance(source, bytes | bytearray | memoryview):
        return "<bytes>", bytes(source)
    if isinstance(source, str | os.PathLike):
        path = os.fsdecode(source)
        if path.startswith(("http://", "https://")) and not os.path.exists(path):
            raise FileNotFoundError(errno.ENOENT, "a string is a path; pass a URL as url=", path)
        mode = os.stat(path).st_mode
        if stat.S_ISREG(mode) or stat.S_ISDIR(mode):
            return path
        source = _Special(path)
    if source is None or not hasattr(source, "read"):
        kind = type(source).__name__
        raise TypeError(f"the source must be a path, bytes or a binary file object, not {kind}")
    name = getattr(source, "name", None)
    name = name.encode(errors="replace").decode() if isinstance(name, str) else ""
    return name or "<stream>", _reader(source)
