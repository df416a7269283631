"""Finding the files that paths, folders and globs stand for."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import PurePosixPath
from typing import NoReturn
from urllib.parse import quote, unquote

from pyarrow import fs

from .. import _native
from .._errors import warn

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://")
_WILDCARD = re.compile(r"[*?\[]")
_HOW_TO_CHOOSE = '.option("include", "GLOB") chooses files'
_SAMPLE = 8 << 10

#: Takes a length and an offset.
ReadAt = Callable[[int, int], bytes]


@dataclass(frozen=True)
class File:
    """A file as planning saw it."""

    system: fs.FileSystem
    path: str
    size: int
    modified: int | None
    iri: str

    @property
    def name(self) -> str:
        """What messages call it."""
        return self.path if self.iri.startswith("file:") else self.iri

    @cached_property
    def scope(self) -> int:
        """That of its blank nodes. It is the same in every task, try and job, until it changes."""
        digest = hashlib.sha256(f"{self.iri} {self.size} {self.modified}".encode())
        # A copy may keep the time of another document.
        with self.system.open_input_file(self.path) as file:
            digest.update(file.read_at(_SAMPLE, 0))
            if file.size() > _SAMPLE:
                digest.update(file.read_at(_SAMPLE, file.size() - _SAMPLE))
        return int.from_bytes(digest.digest()[:8], "big") >> 1

    @contextmanager
    def open(self) -> Iterator[ReadAt]:
        """Gives the way to read any of its bytes."""
        info = self.system.get_file_info(self.path)
        if (info.size, info.mtime_ns) != (self.size, self.modified):
            self.changed()
        with self.system.open_input_file(self.path) as file:
            yield lambda length, at: file.read_at(length, at) if at < self.size else b""

    def changed(self) -> NoReturn:
        """Fails, since cuts hold only for the file that planning saw."""
        raise OSError(f"{self.name} has changed since the job was planned")


def locate(location: str) -> tuple[fs.FileSystem, str, str]:
    """The file system of a path or URI, the path there, and what makes an IRI of such a path."""
    if not _SCHEME.match(location):
        path = unquote(location[5:]) if location.startswith("file:/") else location
        return fs.LocalFileSystem(), os.path.abspath(path), "file://"
    # After the scheme, a question mark starts the options of the file system.
    system, path = fs.FileSystem.from_uri(quote(location, safe="%/:?&=@*[]+"))
    scheme, rest = location.split("://", 1)
    # An object store has its bucket in the path. Credentials stay out of the IRI.
    host = rest.split("/", 1)[0].rpartition("@")[2] if path.startswith("/") else ""
    return system, path.rstrip("/") or "/", f"{scheme}://{host}"


def find(locations: Sequence[str], include: Sequence[str], *, any_name: bool) -> list[File]:
    """Each file once, in the order of the locations and then of the names."""
    found: dict[str, File] = {}
    for location in locations:
        system, path, root = locate(location)
        infos: list[fs.FileInfo] = []
        passed_over: list[fs.FileInfo] = []
        for match in _expand(system, path):
            if match.is_file:
                infos.append(match)
                continue
            members = _members(system, match)
            wanted = _native.are_wanted(list(members), list(include), any_name)
            for info, is_wanted in zip(members.values(), wanted, strict=True):
                (infos if is_wanted else passed_over).append(info)
        if not infos:
            hint = f" ({_HOW_TO_CHOOSE})" if passed_over else ""
            raise FileNotFoundError(
                f"{location} is no file, and holds or matches no RDF file{hint}"
            )
        if passed_over:
            count, example = len(passed_over), passed_over[0].base_name
            cause = "not chosen by include" if include else "not RDF by name"
            files = f"{count} files, such as {example}" if count > 1 else example
            warn(f"{location}: passed over {files}: {cause} ({_HOW_TO_CHOOSE})")
        for info in infos:
            iri = root + quote(info.path, safe="/!$&'()*+,;=:@", errors="surrogateescape")
            found.setdefault(iri, File(system, info.path, info.size, info.mtime_ns, iri))
    return list(found.values())


def _is_hidden(name: str) -> bool:
    # Spark keeps its markers and unfinished work under such names.
    return name.startswith((".", "_"))


def _list(system: fs.FileSystem, folder: str, *, recursive: bool) -> list[fs.FileInfo]:
    infos = system.get_file_info(fs.FileSelector(folder, recursive=recursive))
    return sorted(infos, key=lambda info: info.path)


def _expand(system: fs.FileSystem, path: str) -> list[fs.FileInfo]:
    info = system.get_file_info(path)
    if info.type != fs.FileType.NotFound:
        return [info]
    parent, _, last = path.rpartition("/")
    if not _WILDCARD.search(path) or parent == path:
        return []
    folders = [info for info in _expand(system, parent or "/") if not info.is_file]
    if last == "**":
        return folders + [
            info
            for folder in folders
            for info in _list(system, folder.path, recursive=True)
            if not info.is_file and not any(map(_is_hidden, _below(folder, info).parts))
        ]
    return [
        info
        for folder in folders
        for info in _list(system, folder.path, recursive=False)
        if fnmatchcase(info.base_name, last)
        and (_is_hidden(last) or not _is_hidden(info.base_name))
    ]


def _below(folder: fs.FileInfo, info: fs.FileInfo) -> PurePosixPath:
    return PurePosixPath(info.path).relative_to(folder.path)


def _members(system: fs.FileSystem, folder: fs.FileInfo) -> dict[str, fs.FileInfo]:
    """The files under a folder, by their paths there."""
    paths = ((_below(folder, info), info) for info in _list(system, folder.path, recursive=True))
    return {
        str(path): info
        for path, info in paths
        if info.is_file and not any(map(_is_hidden, path.parts))
    }
