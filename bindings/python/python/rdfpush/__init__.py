"""Read, write and query RDF at the speed of Rust.

`parse`, `Parser` and `parse_async` give quads, `read_arrow` gives columns, `serialize` writes
either, and `query` answers SPARQL. `sort`, `canonicalize` and `diff` treat statements as a set,
and `check` finds mistakes in them. The module `rdfpush.rdflib` is the plugin for rdflib.
"""

from ._arrow import ArrowStream, read_arrow
from ._check import check
from ._errors import Error, ParseError, ParseWarning, WriteError
from ._native import VERSION as __version__
from ._native import BlankNode, DefaultGraph, Grammar, Literal, NamedNode, Position, Quad, Triple
from ._parse import Parser, Quads, parse, parse_async
from ._query import Answers, explain, query, serialize_query
from ._serialize import serialize
from ._sets import Change, Changes, canonicalize, diff, sort, split

__all__ = [
    "Answers",
    "ArrowStream",
    "BlankNode",
    "Change",
    "Changes",
    "DefaultGraph",
    "Error",
    "Grammar",
    "Literal",
    "NamedNode",
    "ParseError",
    "ParseWarning",
    "Parser",
    "Position",
    "Quad",
    "Quads",
    "Triple",
    "WriteError",
    "__version__",
    "canonicalize",
    "check",
    "diff",
    "explain",
    "parse",
    "parse_async",
    "query",
    "read_arrow",
    "serialize",
    "serialize_query",
    "sort",
    "split",
]
