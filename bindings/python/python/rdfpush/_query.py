"""SPARQL over a source, with no database."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native
from ._options import Settings, SourceOptions, take
from ._parse import Results
from ._source import Source, native_source

if TYPE_CHECKING:
    from typing_extensions import Unpack


class QueryOptions(SourceOptions, total=False):
    """The options of a query and of its source."""

    set_semantics: bool
    assume_distinct: bool
    merge_graphs: bool
    max_kept_size: int
    max_query_depth: int


class Answers(Results[Any]):
    """Iterates over the answers to a query.

    For SELECT each is a dict from each of `variables` to a term, or to None if it is unbound. For
    CONSTRUCT and DESCRIBE each is a `Triple`.
    """

    def __init__(self, batches: Iterable[list[Any]], variables: list[str]) -> None:
        def named(answer: Any) -> Any:
            return dict(zip(variables, answer, strict=True)) if type(answer) is list else answer

        super().__init__(map(named, batch) for batch in batches)
        self.variables = list(variables)


def _compile(text: str, base: str | None, options: dict[str, Any]) -> _native.Query:
    names = QueryOptions.__optional_keys__ - SourceOptions.__optional_keys__
    return _native.Query(text, {**take(options, *names), "base": base})


def query(
    text: str,
    source: Source,
    format: str | None = None,
    base: str | None = None,
    **options: Unpack[QueryOptions],
) -> Answers | bool:
    """Answers a SPARQL query over a source, which is read as by `parse`.

    ASK gives a bool, and any other form an iterator. Reading stops once the answer is known.
    `base` holds for the query as well as for the data.
    """
    rest = dict(options)
    compiled = _compile(text, base, rest)
    settings = Settings(format, base, rest)
    batches = _native.Answers(
        compiled, native_source(source), settings.parser, settings.walk, settings.host()
    )
    answers = Answers(batches, compiled.variables())
    return any(list(answers)) if compiled.is_ask() else answers


def explain(text: str, base: str | None = None, **options: Unpack[QueryOptions]) -> str:
    """Says how a query would run, and what it would keep in memory."""
    rest = dict(options)
    compiled = _compile(text, base, rest)
    settings = Settings(None, base, rest)
    _native.Parser(settings.parser, settings.host())  # It refuses unknown options.
    return compiled.explain()
