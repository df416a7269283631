"""Puts statements in rdflib's order, and numbers Turtle's blank nodes as rdflib does.

A store answers in the order in which it was filled, and rdflib's writers sort by label.
"""

from collections.abc import Callable
from itertools import groupby
from operator import itemgetter
from typing import Any
from uuid import uuid4

from rdflib import RDF, BNode

from ._doubts import doubt

Row = tuple[Any, Any, Any, Any]
"""A subject, a predicate, an object, and the name of a graph or None."""

_FIRST, _REST, _NIL = RDF.first, RDF.rest, RDF.nil
# rdflib's parser recurses, and fails not far beyond this.
_MAX_DEPTH = 64


class _Walk:
    def __init__(self, nested: dict[BNode, list[Row]]) -> None:
        self.rows: list[Row] = []
        self._nested = nested
        self._nodes: dict[BNode, BNode] = {}
        self._start = f"n{uuid4().hex}b"

    def _numbered(self, term: Any) -> Any:
        if type(term) is not BNode:
            return term
        if term not in self._nodes:
            self._nodes[term] = BNode(f"{self._start}{len(self._nodes) + 1}")
        return self._nodes[term]

    def state(self, rows: list[Row], depth: int) -> None:
        """What is nested in a list of objects comes before any of their own statements."""
        for (subject, predicate, graph), group in groupby(rows, itemgetter(0, 1, 3)):
            graph, subject = self._numbered(graph), self._numbered(subject)
            stated = [(subject, predicate, self._object(row[2], depth), graph) for row in group]
            self.rows += stated

    def _cells(self, node: BNode) -> list[Row]:
        """The `rdf:first` of each cell, if `node` starts a collection."""
        cells = []
        while len(rows := self._nested.get(node, [])) == 2:
            if (rows[0][1], rows[1][1]) != (_FIRST, _REST):
                break
            cells.append(rows[0])
            node = rows[1][2]
        if node == _NIL:
            return cells
        doubt(cells)
        return []

    def _object(self, term: Any, depth: int) -> Any:
        if type(term) is not BNode:
            return term
        doubt(depth > _MAX_DEPTH)
        if cells := self._cells(term):
            items = [self._object(cell[2], depth + 1) for cell in cells]
            nodes = [self._numbered(cell[0]) for cell in cells]
            graph = self._numbered(cells[0][3])
            for node, item, rest in zip(nodes, items, [*nodes[1:], _NIL], strict=True):
                self.rows += (node, _FIRST, item, graph), (node, _REST, rest, graph)
            return nodes[0]
        node = self._numbered(term)
        self.state(self._nested.get(term, []), depth + 1)
        return node


def as_in_turtle(rows: list[Row], is_anonymous: Callable[[str], bool]) -> list[Row]:
    nested: dict[BNode, list[Row]] = {
        row[2]: [] for row in rows if type(row[2]) is BNode and is_anonymous(row[2])
    }
    outermost: list[Row] = []
    for row in rows:
        if type(row[0]) is BNode and is_anonymous(row[0]):
            # A collection as a subject.
            doubt(row[0] not in nested and row[1] == _FIRST)
            nested.get(row[0], outermost).append(row)
        else:
            outermost.append(row)
    walk = _Walk(nested)
    walk.state(outermost, 0)
    return walk.rows


def inner_first(rows: list[Row], encloses_next: Callable[[int], bool]) -> list[Row]:
    """In RDF/XML and JSON-LD, rdflib links to a node after it has read what is inside.

    `encloses_next` tells whether the row after this index is written inside its object.
    """
    ordered: list[Row] = []
    # Each link that waits, with the node that is being read.
    waiting: list[tuple[Row, Any]] = []
    for index, (row, following) in enumerate(zip(rows, [*rows[1:], (None,)], strict=False)):
        while waiting and waiting[-1][1] is not row[0]:
            ordered.append(waiting.pop()[0])
        if following[0] is not row[2]:
            ordered.append(row)
        elif waiting and row[1] == _REST:
            ordered.append(row)
            waiting[-1] = waiting[-1][0], row[2]
        elif encloses_next(index):
            waiting.append((row, row[2]))
        else:
            ordered.append(row)
    return ordered + [row for row, _ in reversed(waiting)]
