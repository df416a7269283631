"""Statements and faults as record batches."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass

import pyarrow as pa

from .. import _native
from .._errors import ParseError
from ._options import ReadOptions, with_hint

_FAULT = pa.struct(
    [(name, pa.string()) for name in ("file", "severity", "code", "message")]
    + [(name, pa.int64()) for name in ("line", "column", "byte", "block")]
)


class _Columns:
    def __arrow_c_schema__(self) -> object:
        return _native.export_schema()


def schema(options: ReadOptions) -> pa.Schema:
    """That of `read_arrow`. In the row of a fault, all its columns are null."""
    columns = pa.schema(_Columns())
    if not options.faults:
        return columns
    return pa.schema([*(field.with_nullable(True) for field in columns), ("fault", _FAULT)])


@dataclass(frozen=True)
class Start:
    """Where a part starts that is not the first of its file."""

    checkpoint: _native.Checkpoint
    #: What its parser takes for the offset of its first byte.
    offset: int
    #: For bzip2, where the block starts whose text `offset` is in, and the offset of that text.
    block: tuple[int, int] | None = None


@dataclass(frozen=True)
class Fault:
    """A fault, with as much of its place as a task can know."""

    file: str
    severity: str
    code: str
    message: str
    line: int | None
    column: int | None
    byte: int | None
    #: In bzip2, `byte` counts in the text from the block that starts at this byte of the file.
    block: int | None

    @classmethod
    def of(cls, error: ParseError, name: str, start: Start | None) -> Fault:
        """`start` is that of the part that has it, unless that is the first."""
        what = (error.input_name or name, error.severity, error.code, with_hint(error))
        if start is None or error.byte is None:
            return cls(*what, error.line, error.column, error.byte, None)
        block, offset = start.block or (None, 0)
        return cls(*what, None, None, error.byte - offset, block)

    def __str__(self) -> str:
        if self.line is not None:
            place = f":{self.line}:{self.column}"
        elif self.block is not None:
            place = f": byte {self.byte} of the text from the block at byte {self.block}"
        else:
            place = "" if self.byte is None else f": byte {self.byte}"
        level = "warning" if self.severity == "warning" else "error"
        return f"{self.file}{place}: {level}[{self.code}]: {self.message}"


class Rows:
    """Takes what one parser has given."""

    def __init__(self, options: ReadOptions, name: str, start: Start | None = None) -> None:
        self.host = options.host()
        self._schema = schema(options) if options.faults else None
        self._name, self._start = name, start

    def fault(self, error: ParseError) -> Fault:
        """Places an error in the file."""
        return Fault.of(error, self._name, self._start)

    def take(self, parser: _native.Part | _native.Batches) -> Iterator[pa.RecordBatch]:
        """Yields the rows since the last call."""
        batches, errors = pa.RecordBatchReader.from_stream(parser), self.host.take()
        if self._schema is None:
            yield from batches
            for error in errors:
                error.args = (str(self.fault(error)),)
                self.host.log(error)
            return
        for batch in batches:
            columns = [*batch.columns, pa.nulls(len(batch), _FAULT)]
            yield pa.RecordBatch.from_arrays(columns, schema=self._schema)
        if errors:
            rows = [{"fault": asdict(self.fault(error))} for error in errors]
            yield pa.RecordBatch.from_pylist(rows, self._schema)
