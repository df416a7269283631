"""Loads a document just as rdflib would, or raises before it has changed anything."""

import gc
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

import rdflib
from rdflib import BNode, Graph, URIRef
from rdflib.exceptions import ParserError
from rdflib.parser import PythonInputSource, StringInputSource
from rdflib.plugins.parsers.jsonld import JsonLDParser
from rdflib.plugins.parsers.nquads import NQuadsParser

from .. import _native
from .._errors import ParseError
from .._native import BlankNode, NamedNode, Quad
from .._options import Settings
from . import _doubts
from ._document import Document
from ._doubts import Doubt, doubt
from ._loader import AS_SPELLED, Loader
from ._memory import fill
from ._order import Row, as_in_turtle, inner_first

_CHUNK_SIZE = 64 << 10
# An object that only refers to a node.
_REFERENCE = {
    "rdfxml": re.compile(rb"<[^>]*(/>|>\s*</)"),
    "jsonld": re.compile(rb'"|\{\s*"@id"\s*:\s*"[^"]*"\s*\}'),
}


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A load makes no garbage, and the search for it would take much of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _Reading(Loader):
    """Keeps the statements of a document as rows. A warning is a doubt."""

    def __init__(self, syntax: str, base: str | None, limits: Mapping[str, Any]) -> None:
        options = {**limits, **AS_SPELLED, "on_diagnostic": doubt}
        self.settings = Settings(syntax, base, options, walks=False)
        self.host = self.settings.host()
        self.rows: list[Row] = []
        self.nodes: dict[str, BNode] = {}
        self._syntax = syntax
        self._placed: list[Any] = []
        self._scope = f"g{self.settings.parser['blank_node_scope']:x}_"
        self._start = str(BNode())[:-8]
        super().__init__(None, self._blank_node, self.nodes, skolemize=False)
        # The parser has checked these.
        self._iris.make = partial(str.__new__, URIRef)

    def take_booleans_as_native(self) -> None:
        for value in True, False:
            self._typed[str(value).lower(), str(rdflib.XSD.boolean)] = rdflib.Literal(value)

    def is_anonymous(self, label: str) -> bool:
        return str.startswith(label, self._scope)

    def _blank_node(self, label: str) -> BNode:
        if self._syntax in ("turtle", "trig"):
            return BNode(label)
        if self._syntax == "jsonld" and not self.is_anonymous(label):
            return BNode(label)
        # A label that the parser had to change, or one that rdflib refuses.
        doubt(self._syntax == "jsonld" and not label[len(self._scope) :].isdigit())
        doubt(self._syntax != "rdfxml" and not label.isascii())
        return BNode(f"{self._start}{len(self.nodes):08x}")

    def _named_graph(self, name: NamedNode | BlankNode) -> Any:
        doubt(self._syntax == "jsonld" and self.is_anonymous(name.value))
        return self._term(name)

    def _add(self, batch: list[Any]) -> None:
        self.rows += batch

    def quads(self, data: bytes) -> Iterator[Quad]:
        nests = self._syntax in _REFERENCE
        parser = _native.Parser(self.settings.parser, self.host, nests)
        for start in range(0, len(data) + _CHUNK_SIZE, _CHUNK_SIZE):
            if start < len(data):
                parser.feed(data[start : start + _CHUNK_SIZE])
            else:
                parser.finish()
            quads = parser.quads()
            if nests:
                self._placed += quads
            yield from quads

    def encloses_next(self, data: bytes, index: int) -> bool:
        link, following = self._placed[index : index + 2]
        return (
            link.position.byte == following.position.byte
            or self.is_anonymous(link.object.value)
            or not _REFERENCE[self._syntax].match(data, link.position.byte)
        )

    def iris(self) -> list[str]:
        doubt(self._iris.has_forgotten)
        return list(self._iris)


def _read(
    syntax: str, data: bytes, base: str, is_decoded: bool, limits: Mapping[str, Any]
) -> _Reading:
    # Without a base, a relative IRI is a fault, and rdflib gets to resolve it.
    has_base = syntax != "jsonld" and _doubts.is_plain_base(base)
    options = {**limits, "encoding": "utf-8" if is_decoded else None}
    reading = _Reading(syntax, base if has_base else None, options)
    if syntax == "jsonld" and not _doubts.names_boolean(data):
        reading.take_booleans_as_native()
    reading.load(reading.quads(data))
    doubt(reading.host.has_dropped_prefixes)
    if syntax == "rdfxml":
        namespaces = (iri for _, iri in reading.host.declarations)
        _doubts.check_xml_names(data, namespaces, reading.iris())
    if syntax in ("ntriples", "nquads", "rdfxml"):
        # To rdflib, Unicode's spaces end an IRI or a name here.
        doubt(re.search(r"\s", "".join(reading.iris())))
    elif syntax != "jsonld" and reading.nodes:
        reading.rows = as_in_turtle(reading.rows, reading.is_anonymous)
    if syntax in _REFERENCE:
        reading.rows = inner_first(reading.rows, partial(reading.encloses_next, data))
    return reading


def _check(syntax: str, data: bytes) -> Any:
    """Returns the context, if it is JSON-LD."""
    # rdflib's Turtle parser respells numbers even then.
    doubt(not rdflib.NORMALIZE_LITERALS and syntax in ("turtle", "trig"))
    checks = {
        "ntriples": _doubts.check_lines,
        "nquads": _doubts.check_lines,
        "turtle": _doubts.check_turtle,
        "trig": _doubts.check_turtle,
        "rdfxml": _doubts.check_xml,
        "jsonld": _doubts.plain_context,
    }
    return checks[syntax](data)


def _store(syntax: str, reading: _Reading, context: Any, sink: Graph) -> None:
    named: Any = partial(Graph, sink.store)
    # rdflib's own parser prepares the store, from a document with no statements.
    if syntax == "nquads":
        named = NQuadsParser().parse(StringInputSource(""), sink).get_context
    elif syntax == "jsonld":
        parser: Any = JsonLDParser
        parser().parse(PythonInputSource({"@context": context}), sink)
        named = partial(named, namespace_manager=sink.namespace_manager)
    elif syntax == "rdfxml":
        for prefix, iri in reading.host.declarations:
            sink.bind(prefix, iri, override=False)
    fill(sink, reading.rows, cache(named))
    if syntax in ("turtle", "trig"):
        for prefix, iri in reading.host.prefixes.items():
            sink.bind(prefix, iri)


def load(syntax: str, document: Document, sink: Graph, limits: Mapping[str, Any]) -> None:
    """Raises `Doubt` for a document that is faulty, or that rdflib may read otherwise."""
    source = document.source
    base = source.getPublicId() or source.getSystemId() or ""
    doubt(not isinstance(base, str))
    if syntax != "rdfxml":
        base = sink.absolutize(base) if syntax in ("turtle", "trig") else ""
    # A fault in the reading itself cannot be left to rdflib, since the input is gone.
    document.hold()
    doubt(not document.is_held)
    with _without_collecting():
        try:
            data = document.as_rdflib_sees_it()
            context = _check(syntax, data)
            reading = _read(syntax, data, str(base), document.is_decoded, limits)
        except (ParseError, ParserError, ValueError, RecursionError):
            raise Doubt from None
        _store(syntax, reading, context, sink)
