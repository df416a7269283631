"""Notices that a program has changed rdflib itself, so that only rdflib can act as expected."""

from types import FunctionType
from typing import Any

from rdflib import Graph
from rdflib.plugins.parsers import jsonld, notation3, nquads, ntriples, rdfxml, trig
from rdflib.plugins.shared.jsonld.context import Context
from rdflib.plugins.stores.memory import Memory
from rdflib.store import Store

_LINES = (ntriples, ntriples.W3CNTriplesParser, ntriples.NTParser, nquads.NQuadsParser)
_TURTLE = (notation3, notation3.SinkParser, notation3.RDFSink, notation3.TurtleParser)
_PARTS: dict[str, tuple[Any, ...]] = {
    "ntriples": _LINES,
    "nquads": _LINES,
    "turtle": _TURTLE,
    "trig": (*_TURTLE, trig.TrigSinkParser, trig.TrigParser),
    "rdfxml": (rdfxml, rdfxml.RDFXMLHandler, rdfxml.RDFXMLParser),
    "jsonld": (jsonld, jsonld.Parser, jsonld.JsonLDParser, Context),
}
# What the parsers' modules import functions from.
_PACKAGES = {"rdflib", "typing", "urllib", "uuid", "xml", "codecs"}


def _is_foreign(function: object) -> bool:
    module = getattr(function, "__globals__", {}).get("__name__", "")
    return module.partition(".")[0] not in _PACKAGES


def is_patched(syntax: str) -> bool:
    members = (member for part in _PARTS[syntax] for member in vars(part).values())
    functions = [member for member in members if type(member) is FunctionType]
    return ntriples.validate or any(
        map(_is_foreign, [*functions, Graph.add, Memory.add, Store.add])
    )
