"""SPARQL over a source, with no database."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._options import Settings, SourceOptions, take
from ._parse import Results
from ._serialize import Destination, deliver, write_function
from ._source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack


class QueryOptions(SourceOptions, total=False):
    """The options of a query and of its source."""

    set_semantics: bool
    assume_distinct: bool
    merge_graphs: bool
    memory: float
    temp_dir: str | os.PathLike[str]
    max_kept_size: float
    max_query_depth: float


class Answers(Results[Any]):
    """Iterates over the answers to a query.

    For SELECT each is a dict from each of `variables` to a term, or to None if it is unbound. For
    CONSTRUCT and DESCRIBE each is a `Triple`, or a `Quad` if it comes from a GRAPH in the template.
    """

    def __init__(self, batches: Iterable[list[Any]], variables: list[str]) -> None:
        def named(answer: Any) -> Any:
            return dict(zip(variables, answer, strict=True)) if type(answer) is list else answer

        super().__init__(map(named, batch) for batch in batches)
        self.variables = list(variables)


def _compile(text: str, base: str | None, options: dict[str, Any]) -> _native.Query:
    names = QueryOptions.__optional_keys__ - SourceOptions.__optional_keys__
    # The parser uses `jobs` too.
    return _native.Query(text, {**take(options, *names), "base": base, "jobs": options.get("jobs")})


def _start(
    text: str,
    source: Source | None,
    format: str | None,
    base: str | None,
    options: dict[str, Any],
) -> tuple[_native.Query, _native.Answers]:
    compiled = _compile(text, base, options)
    settings = Settings(format, base, options)
    batches = _native.Answers(
        compiled, settings.source(source), settings.parser, settings.walk, settings.host()
    )
    return compiled, batches


def query(
    text: str,
    source: Source | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[QueryOptions],
) -> Answers | bool:
    """Answers a SPARQL query over a source, which is read as by `parse`.

    ASK gives a bool, and any other form an iterator. Reading stops once the answer is known.
    `base` holds for the query as well as for the data.
    """
    compiled, batches = _start(text, source, format, base, dict(options))
    answers = Answers(batches, compiled.variables())
    return any(list(answers)) if compiled.is_ask() else answers


@overload
def serialize_query(
    text: str,
    source: Source | None = None,
    destination: None = None,
    *,
    results: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[QueryOptions],
) -> str: ...
@overload
def serialize_query(
    text: str,
    source: Source | None,
    destination: Destination,
    *,
    results: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[QueryOptions],
) -> None: ...
def serialize_query(
    text: str,
    source: Source | None = None,
    destination: Destination | None = None,
    *,
    results: str | None = None,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[QueryOptions],
) -> str | None:
    """Writes the answers to a SELECT or an ASK to a path or a binary file object, or returns text.

    `results` is "csv", "spreadsheet", "tsv", "json" or "xml". By default it goes by a path's
    extension, and is otherwise JSON. A path is compressed and replaced as by `serialize`. The other
    arguments are those of `query`.
    """
    compiled, batches = _start(text, source, format, base, dict(options))
    return deliver(
        destination,
        lambda file, path: batches.serialize(compiled, write_function(file), path, results),
    )


def explain(text: str, base: str | None = None, **options: Unpack[QueryOptions]) -> str:
    """Says how a query would run, and what it would keep in memory."""
    rest = dict(options)
    compiled = _compile(text, base, rest)
    settings = Settings(None, base, rest)
    _native.Parser(settings.parser, settings.host(), False)  # It refuses unknown options.
    return compiled.explain()
