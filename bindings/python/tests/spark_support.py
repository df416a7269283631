"""Runs the tasks of a read in this process."""

import os
import pickle
import subprocess
from pathlib import Path

import pyarrow as pa
import rdfpush
from rdfpush.spark._options import ReadOptions
from rdfpush.spark._paths import find
from rdfpush.spark._rows import schema
from rdfpush.spark._tasks import partitions

COMMAND = os.environ.get("RDFPUSH", str(Path(__file__).parents[3] / "target/debug/rdfpush"))


def plan(path, **given):
    options = ReadOptions({"path": str(path), **{k: str(v) for k, v in given.items()}})
    files = find(options.paths, options.include, any_name=options.has_grammar)
    return pickle.loads(pickle.dumps((partitions(files, options), options)))


def tables(path, **given):
    tasks, options = plan(path, **given)
    return [pa.Table.from_batches(task.read(options), schema(options)) for task in tasks]


def read(path, **given):
    return pa.concat_tables(tables(path, **given))


def numbered(table):
    """Its rows, with blank nodes named by the order in which they appear."""
    labels = {}
    columns = table.to_pydict()
    rows = list(zip(*(columns[name] for name in table.column_names[:7]), strict=True))

    def node(text):
        return labels.setdefault(text, len(labels)) if text and text.startswith("_:") else text

    return [
        (node(s), p, node(o) if kind == "blank" else o, kind, datatype, language, node(g))
        for s, p, o, kind, datatype, language, g in rows
        if s is not None
    ]


def by_the_command(path, *options):
    output = subprocess.run([COMMAND, "convert", path, *options], check=True, capture_output=True)
    if not output.stdout:
        return []
    stream = rdfpush.read_arrow(output.stdout, "nquads", lenient=True, on_diagnostic=id)
    return numbered(pa.table(stream))


def records(record, count, start=0):
    """`%` stands for the record's number."""
    return "".join(record.replace("%", str(number)) for number in range(start, start + count))
