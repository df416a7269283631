"""The serializers that rdflib calls."""

import codecs
from collections.abc import Iterator
from typing import IO, Any, ClassVar

import rdflib
import rdflib.serializer
from rdflib import BNode, ConjunctiveGraph, Graph, URIRef

from .._native import BlankNode, Literal, NamedNode
from .._serialize import write


def to_term(term: object) -> NamedNode | BlankNode | Literal:
    if isinstance(term, URIRef):
        return NamedNode(str(term))
    if isinstance(term, BNode):
        return BlankNode(str(term))
    if isinstance(term, rdflib.Literal):
        datatype = None if term.datatype is None else NamedNode(str(term.datatype))
        return Literal(str(term), datatype, term.language)
    raise TypeError(f"{term!r} is no term of RDF")


def _default_name(dataset: ConjunctiveGraph) -> object:
    name = "default_graph" if hasattr(dataset, "default_graph") else "default_context"
    return getattr(dataset, name).identifier


def _statements(graph: Graph, has_graphs: bool) -> Iterator[list[Any]]:
    if has_graphs and isinstance(graph, ConjunctiveGraph):
        default = _default_name(graph)
        for context in graph.store.contexts():
            name = None if context.identifier == default else to_term(context.identifier)
            for triple in context:
                yield [*map(to_term, triple), name]
    else:
        for triple in graph.triples((None, None, None)):
            yield [*map(to_term, triple)]


def _used_prefixes(graph: Graph) -> dict[str, str]:
    """rdflib binds dozens of prefixes in every graph."""
    graphs = list(graph.store.contexts()) if isinstance(graph, ConjunctiveGraph) else [graph]
    terms = {term for each in graphs for triple in each for term in triple}
    terms |= {term.datatype for term in terms if isinstance(term, rdflib.Literal) and term.datatype}
    terms |= {each.identifier for each in graphs}
    iris = "\n" + "\n".join(term for term in terms if isinstance(term, URIRef))
    return {name: str(iri) for name, iri in graph.namespaces() if f"\n{iri}" in iris}


class Serializer(rdflib.serializer.Serializer):
    """Writes pretty Turtle, or TriG for a dataset."""

    syntax: ClassVar[str] = "trig"

    def serialize(
        self, stream: IO[bytes], base: str | None = None, encoding: str | None = None, **args: Any
    ) -> None:
        """Takes the options of `rdfpush.serialize`, with `pretty` on by default."""
        if encoding is not None and codecs.lookup(encoding).name != "utf-8":
            raise ValueError(f"rdfpush writes UTF-8, not {encoding}")
        options = {"pretty": True, "relative_to": base, **args, "format": self.syntax}
        has_graphs = self.syntax not in ("rdfxml", "ntriples", "turtle")
        has_graphs |= bool(args.get("merge_graphs"))
        prefixes = {} if self.syntax in ("ntriples", "nquads") else _used_prefixes(self.store)
        write(self._statements(has_graphs), prefixes, stream, options)

    def _statements(self, has_graphs: bool) -> Iterator[list[Any]]:
        return _statements(self.store, has_graphs)


class RdfXmlSerializer(Serializer):
    """Writes RDF/XML."""

    syntax = "rdfxml"


class NTriplesSerializer(Serializer):
    """Writes N-Triples."""

    syntax = "ntriples"


class NQuadsSerializer(Serializer):
    """Writes N-Quads."""

    syntax = "nquads"


class TurtleSerializer(Serializer):
    """Writes Turtle."""

    syntax = "turtle"


class TriGSerializer(Serializer):
    """Writes TriG."""

    syntax = "trig"


class JsonLdSerializer(Serializer):
    """Writes JSON-LD."""

    syntax = "jsonld"


class NdJsonLdSerializer(Serializer):
    """Writes NDJSON-LD."""

    syntax = "ndjsonld"
