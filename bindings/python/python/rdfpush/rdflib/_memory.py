"""Fills rdflib's `Memory` store, whose `add` would take most of a load's time."""

from collections.abc import Callable, Iterable
from typing import Any

import rdflib
from rdflib import Graph

from ._order import Row

# The indexes are private, so we write only to those of a version that the tests compare with.
_KNOWS_INDEXES = rdflib.__version__.startswith("7.6.")


def _index_adder(store: Any, graph: Graph) -> Callable[[Any, Any, Any], None]:
    """For a graph that already has a triple, so that the store has its entries for it."""
    by_subject, by_predicate = store._Memory__spo, store._Memory__pos
    by_object, contexts_of = store._Memory__osp, store._Memory__tripleContexts
    key = store._Memory__ctx_to_str(graph)
    in_graph, in_any = (store._Memory__contextTriples[name] for name in (key, None))
    contexts = {key: False, None: False}
    is_usual = contexts == store._Memory__defaultContexts

    def add(subject: Any, predicate: Any, object_: Any) -> None:
        triple = subject, predicate, object_
        objects = by_subject.setdefault(subject, {}).setdefault(predicate, {})
        count = len(objects)
        objects[object_] = 1
        if len(objects) == count:
            store.add(triple, graph, False)
            return
        by_predicate.setdefault(predicate, {}).setdefault(object_, {})[subject] = 1
        by_object.setdefault(object_, {}).setdefault(subject, {})[predicate] = 1
        in_graph.add(triple)
        in_any.add(triple)
        if not is_usual:
            contexts_of[triple] = contexts.copy()

    return add


def fill(sink: Graph, rows: Iterable[Row], named: Callable[[Any], Graph]) -> None:
    """Leaves the store as its `add` would. `named` makes the graph of a name."""
    store: Any = sink.store
    is_direct = _KNOWS_INDEXES and not store.dispatcher.get_map() and "add" not in vars(store)
    adders: dict[Any, Callable[[Any, Any, Any], None]] = {}
    for subject, predicate, object_, name in rows:
        if add := adders.get(name):
            add(subject, predicate, object_)
            continue
        graph = sink if name is None else named(name)
        store.add((subject, predicate, object_), graph, False)
        if is_direct:
            adders[name] = _index_adder(store, graph)
