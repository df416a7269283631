"""Finding the files that paths, folders and globs stand for."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from urllib.parse import quote, unquote

from pyarrow import fs

from .. import _native

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://")
_ARCHIVES = ("tar", "tbz", "tbz2", "tgz", "txz", "tzst", "zip")
_ANY_SYNTAX = ("n3", "owl", "rdfs")
_WILDCARD = re.compile(r"[*?\[]")


@dataclass(frozen=True)
class File:
    """A file as planning saw it."""

    system: fs.FileSystem
    path: str
    size: int
    iri: str

    @property
    def name(self) -> str:
        """What messages call it."""
        return self.path if self.iri.startswith("file:") else self.iri

    @property
    def scope(self) -> int:
        """That of its blank nodes, which is the same in every task, try and job."""
        return int.from_bytes(hashlib.sha256(self.iri.encode()).digest()[:8], "big") >> 1

    def read(self, start: int, end: int, chunk: int = 1 << 20) -> Iterator[bytes]:
        """Yields a range of its bytes."""
        with self.system.open_input_file(self.path) as file:
            if file.size() != self.size:
                raise OSError(f"{self.name} has changed since the job was planned")
            for at in range(start, min(end, self.size), chunk):
                yield file.read_at(min(chunk, min(end, self.size) - at), at)

    def slice(self, start: int, length: int) -> bytes:
        """At most `length` of its bytes."""
        return b"".join(self.read(start, start + length))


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
        infos = [
            info
            for match in _expand(system, path)
            for info in _members(system, match, include, any_name)
        ]
        if not infos:
            raise FileNotFoundError(f"{location} is no file, and holds or matches no RDF file")
        for info in infos:
            iri = root + quote(info.path, safe="/!$&'()*+,;=:@", errors="surrogateescape")
            found.setdefault(iri, File(system, info.path, info.size, iri))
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


def _members(
    system: fs.FileSystem, top: fs.FileInfo, include: Sequence[str], any_name: bool
) -> Iterator[fs.FileInfo]:
    if top.is_file:
        yield top
        return
    for info in _list(system, top.path, recursive=True):
        path = _below(top, info)
        if (
            info.is_file
            and not any(map(_is_hidden, path.parts))
            and _wants(path, include, any_name)
        ):
            yield info


def _wants(path: PurePosixPath, include: Sequence[str], any_name: bool) -> bool:
    """As the command chooses."""
    extension = _native.extension(path.name)
    if extension in _ARCHIVES or any(map(path.match, include)):
        return True
    syntax = _native.format_name(extension, pages=False)
    is_rdf = any_name or extension in _ANY_SYNTAX or syntax is not None
    folders = (folder.match(glob) for folder in path.parents for glob in include)
    return is_rdf and (not include or any(folders))
