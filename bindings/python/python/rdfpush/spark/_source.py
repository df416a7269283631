"""The classes that Spark calls."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql.datasource import (
    DataSource,
    DataSourceArrowWriter,
    DataSourceReader,
    EqualNullSafe,
    EqualTo,
    Filter,
    In,
    InputPartition,
    IsNull,
    WriterCommitMessage,
)
from pyspark.sql.pandas.types import from_arrow_schema
from pyspark.sql.types import StructType

from ._options import ReadOptions
from ._paths import find
from ._rows import schema
from ._tasks import partitions
from ._write import Output


def _spark_schema(options: ReadOptions) -> StructType:
    return from_arrow_schema(schema(options))


class RdfDataSource(DataSource):
    """The format "rdf"."""

    @classmethod
    def name(cls) -> str:
        """What `format` takes."""
        return "rdf"

    def schema(self) -> StructType:
        """The columns of `read_arrow`, and `fault` on request."""
        return _spark_schema(ReadOptions(self.options))

    def reader(self, schema: StructType) -> Reader:
        """Refuses a schema of the user's."""
        options = ReadOptions(self.options)
        if schema.simpleString() != _spark_schema(options).simpleString():
            raise ValueError('the format "rdf" has its own columns: use select() for schema()')
        return Reader(options)

    def writer(self, schema: StructType, overwrite: bool) -> Writer:
        """Writes N-Quads or N-Triples."""
        return Writer(Output(self.options, overwrite=overwrite))


class Reader(DataSourceReader):
    """Plans on the driver, and reads on the executors."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._pushed: list[tuple[str, Sequence[str | None]]] = []

    def pushFilters(self, filters: list[Filter]) -> Iterable[Filter]:
        """Takes on equality in the predicate and the graph, and gives back the rest."""
        # Spark keeps one reader for each load(), and would use these filters in other scans too.
        if not self._options.push_filters:
            return filters
        others = []
        for each in filters:
            match each:
                case EqualTo((("predicate" | "graph") as column,), str(value)) | EqualNullSafe(
                    (("predicate" | "graph") as column,), str(value)
                ):
                    self._pushed.append((column, [value]))
                case In((("predicate" | "graph") as column,), values):
                    self._pushed.append((column, [it for it in values if it is not None]))
                case IsNull(("graph",)):
                    self._pushed.append(("graph", [None]))
                case _:
                    others.append(each)
        return others

    def partitions(self) -> list[InputPartition]:
        """Lists the files, and cuts the large ones."""
        options = self._options
        files = find(options.paths, options.include, any_name=options.has_grammar)
        return [InputPartition(task) for task in partitions(files, options)]

    def read(self, partition: InputPartition) -> Iterator[pa.RecordBatch]:
        """Rows that a filter refuses never reach the JVM."""
        for batch in partition.value.read(self._options):
            # No option may hide a fault, which has a batch of its own.
            is_fault = len(batch) > 0 and not batch["subject"][0].is_valid
            kept = batch
            for column, values in self._pushed + ([] if is_fault else self._options.filters):
                kept = kept.filter(pc.is_in(kept[column], pa.array(values, pa.string())))
            if kept.num_rows:
                yield kept


@dataclass(frozen=True)
class Written(WriterCommitMessage):
    """The part of a task that has succeeded."""

    path: str | None


class Writer(DataSourceArrowWriter):
    """Writes on the executors, and commits on the driver."""

    def __init__(self, output: Output) -> None:
        self._output = output

    def write(self, iterator: Iterator[pa.RecordBatch]) -> Written:
        """Writes one part."""
        return Written(self._output.write(iterator))

    def commit(self, messages: list[WriterCommitMessage | None]) -> None:
        """Takes only the tries that Spark has accepted."""
        self._output.commit(it.path for it in messages if isinstance(it, Written))

    def abort(self, messages: list[WriterCommitMessage | None]) -> None:
        """Leaves the target as it was."""
        self._output.abort()
