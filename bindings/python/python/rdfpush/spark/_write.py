"""Writing parts, so that a folder gets all of them or none. Nothing here needs Spark."""

from __future__ import annotations

import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from itertools import chain

import pyarrow as pa
from pyarrow import fs

from .. import WriteError, _native
from ._options import Given, with_hint
from ._paths import locate

_FORMATS = {"nquads": ".nq", "ntriples": ".nt"}
_COMPRESSIONS = {"none": "", "gzip": ".gz", "bzip2": ".bz2", "xz": ".xz", "zstd": ".zst"}


class Output:
    """Tasks write into a hidden folder beside the target, and the commit moves their parts."""

    def __init__(self, options: Mapping[str, str], *, overwrite: bool) -> None:
        given = Given(options)
        location = given.text("path")
        if not location:
            raise ValueError("save() needs the path of a folder")
        self._format = given.choice(("to", "format"), _FORMATS) or "nquads"
        compression = given.choice(("compression",), _COMPRESSIONS) or "none"
        self._merge_graphs = given.flag("mergeGraphs")
        given.refuse_others()
        self._suffix = _FORMATS[self._format] + _COMPRESSIONS[compression]
        self._system, self._target, _ = locate(location)
        self._overwrite = overwrite
        if self._system.get_file_info(self._target).is_file:
            raise NotADirectoryError(f"{location} is a file, and parts are written to a folder")
        parent, slash, name = self._target.rpartition("/")
        if not (slash and name):
            raise ValueError(f"{location} is a root: name a folder in it")
        self._job = uuid.uuid4().hex[:12]
        self._work = f"{parent}/.{name}.{self._job}.tmp"

    def write(self, batches: Iterator[pa.RecordBatch]) -> str | None:
        """Writes one part under a name that no other try has, unless it is empty."""
        first = next(batches, None)
        if first is None:
            return None
        self._system.create_dir(f"{self._work}/tries")
        path = f"{self._work}/tries/{uuid.uuid4().hex}{self._suffix}"
        reader = pa.RecordBatchReader.from_batches(first.schema, chain([first], batches))
        options = {"format": self._format, "merge_graphs": self._merge_graphs}
        with self._system.open_output_stream(path, compression=None) as stream:
            try:
                _native.serialize([reader.__arrow_c_stream__()], stream.write, path, options)
            except WriteError as error:
                raise ValueError(f"error[{error.code}]: {with_hint(error)}") from None
        return path

    def commit(self, parts: Iterable[str | None]) -> None:
        """Moves the parts into the target. If a move fails, those before it are taken back."""
        ready = f"{self._work}/ready"
        self._system.create_dir(ready)
        # A result with no statements still gets a part, so that it can be read.
        written = list(filter(None, parts)) or [self._write_nothing()]
        with ExitStack() as undo:
            is_new = self._system.get_file_info(self._target).type == fs.FileType.NotFound
            # A folder is renamed in one step, where the file system can do that.
            is_renamed = self._system.type_name in ("local", "hdfs") and (is_new or self._overwrite)
            folder = ready if is_renamed else self._target
            if not is_renamed and not is_new:
                self._set_aside(undo)
            self._system.create_dir(folder)
            for number, part in enumerate(written):
                self._move(part, f"{folder}/part-{number:05}-{self._job}{self._suffix}", undo)
            self._system.open_output_stream(f"{folder}/_SUCCESS").close()
            if is_renamed and not is_new:
                self._move(self._target, f"{self._work}/old", undo)
            if is_renamed:
                self._move(ready, self._target, undo)
            undo.pop_all()
        self._system.delete_dir(self._work)

    def abort(self) -> None:
        """Removes what the tasks wrote, but no old file that a failed commit could not put back."""
        for folder in ("tries", "ready"):
            with suppress(FileNotFoundError):
                self._system.delete_dir(f"{self._work}/{folder}")
        left = fs.FileSelector(self._work, recursive=True, allow_not_found=True)
        if not any(info.is_file for info in self._system.get_file_info(left)):
            with suppress(FileNotFoundError):
                self._system.delete_dir(self._work)

    def _write_nothing(self) -> str:
        path = f"{self._work}/ready/_empty{self._suffix}"
        with self._system.open_output_stream(path, compression=None) as stream:
            _native.serialize([], stream.write, path, {"format": self._format})
        return path

    def _set_aside(self, undo: ExitStack) -> None:
        """The marker goes first, so that it never stands beside half a result."""
        marker = f"{self._target}/_SUCCESS"
        infos = self._system.get_file_info(fs.FileSelector(self._target, recursive=True))
        paths = sorted((info.path for info in infos if info.is_file), key=marker.__ne__)
        for path in paths if self._overwrite else filter(marker.__eq__, paths):
            aside = f"{self._work}/old{path.removeprefix(self._target)}"
            self._system.create_dir(aside.rpartition("/")[0])
            self._move(path, aside, undo)

    def _move(self, source: str, target: str, undo: ExitStack) -> None:
        self._system.move(source, target)
        undo.callback(self._system.move, target, source)
