"""Puts quads into an rdflib graph."""

from collections.abc import Callable, Iterable, MutableMapping
from typing import Any, Generic, TypeVar

import rdflib
from rdflib import BNode, Graph, URIRef
from rdflib.exceptions import ParserError
from rdflib.term import Node

from .._native import BlankNode, DefaultGraph, Literal, NamedNode, Quad

K = TypeVar("K")
V = TypeVar("V")

_XSD_STRING = "http://www.w3.org/2001/XMLSchema#string"
_WRITTEN_STRING = "urn:x-rdfpush:written-string"
AS_SPELLED = {"keep_language_case": True, "xsd_string_as": _WRITTEN_STRING}
"""The options that keep the spellings which rdflib tells apart."""
_BATCH_SIZE = 4096
# A store on disk must not have its terms held in memory too.
_MAX_CACHED = 1 << 18


class _Cache(dict[K, V], Generic[K, V]):
    """Saves more than the making of terms: a store that meets the very same object again does
    not call its `__eq__`, which is written in Python."""

    def __init__(self, make: Callable[[K], V]) -> None:
        self.make = make
        self.has_forgotten = False

    def __missing__(self, key: K) -> V:
        if len(self) == _MAX_CACHED:
            self.clear()
            self.has_forgotten = True
        value = self[key] = self.make(key)
        return value


class Loader:
    """`blank_node` makes a term of a label, and `known` has the terms of labels met before."""

    def __init__(
        self,
        graph: Any,
        blank_node: Callable[[str], BNode],
        known: MutableMapping[str, BNode] | None,
        skolemize: bool,
    ) -> None:
        def node(label: str) -> BNode | URIRef:
            made = blank_node(label)
            made = made if known is None else known.setdefault(label, made)
            return made.skolemize() if skolemize else made

        def typed(key: tuple[str, str]) -> Node:
            value, datatype = key
            datatype = _XSD_STRING if datatype == _WRITTEN_STRING else datatype
            return rdflib.Literal(value, None, iris[datatype])

        self._graph = graph
        self._iris = iris = _Cache[str, URIRef](URIRef)
        self._blank_nodes = _Cache(node)
        self._strings = _Cache[str, Node](rdflib.Literal)
        self._tagged = _Cache[tuple[str, str], Node](lambda key: rdflib.Literal(*key))
        self._typed = _Cache[tuple[str, str], Node](typed)
        self._graphs: dict[object, Graph] = {}

    def _term(self, term: Any) -> Any:
        kind = type(term)
        if kind is Literal:
            if term.language is None:
                datatype = term.datatype.value
                if datatype == _XSD_STRING:
                    return self._strings[term.value]
                return self._typed[term.value, datatype]
            if term.direction is None:
                return self._tagged[term.value, term.language]
        elif kind is BlankNode:
            return self._blank_nodes[term.value]
        elif kind is NamedNode:
            return self._iris[term.value]
        raise ParserError(f"rdflib cannot hold this term of RDF 1.2: {str(term)[:200]}")

    def _named_graph(self, name: NamedNode | BlankNode) -> Graph:
        if name not in self._graphs:
            store = self._graph.store
            if not store.context_aware:
                raise ParserError(f"the store cannot hold named graphs, such as {name}")
            self._graphs[name] = Graph(store, self._term(name), self._graph.namespace_manager)
        return self._graphs[name]

    def _add(self, batch: list[Any]) -> None:
        if type(self._graph).add is Graph.add:
            self._graph.store.addN(batch)
        else:
            # A subclass expects to see each triple.
            for subject, predicate, object_, graph in batch:
                graph.add((subject, predicate, object_))

    def load(self, quads: Iterable[Quad]) -> None:
        """What came before a fault is added too."""
        iris, term = self._iris, self._term
        name: NamedNode | BlankNode | DefaultGraph = DefaultGraph()
        graph = self._graph
        batch: list[Any] = []
        try:
            for quad in quads:
                subject, object_ = quad.subject, quad.object
                if quad.graph_name is not name:
                    name = quad.graph_name
                    graph = self._graph if type(name) is DefaultGraph else self._named_graph(name)
                batch.append(
                    (
                        iris[subject.value] if type(subject) is NamedNode else term(subject),
                        iris[quad.predicate.value],
                        iris[object_.value] if type(object_) is NamedNode else term(object_),
                        graph,
                    )
                )
                if len(batch) == _BATCH_SIZE:
                    full, batch = batch, []
                    self._add(full)
        finally:
            self._add(batch)
