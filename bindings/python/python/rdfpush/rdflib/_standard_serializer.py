"""Chooses between rdflib's writer and ours, under one of rdflib's names."""

from collections.abc import Iterator
from typing import IO, Any, ClassVar

import rdflib.serializer
from rdflib import BNode, ConjunctiveGraph

from .._options import take
from .._serialize import WriterOptions
from ._contexts import LocalContexts, loading_from
from ._parser import defaults
from ._serializer import Serializer, to_term

_OF_CONTEXTS = ("map", "fetch_contexts")
_OF_LAYOUT = ("indent", "separators", "sort_keys", "ensure_ascii", "spacious")


class _Writer(Serializer):
    """Writes the statements that rdflib's writer would."""

    def _statements(self, has_graphs: bool) -> Iterator[list[Any]]:
        graph = self.store
        if isinstance(graph, ConjunctiveGraph):
            if self.syntax == "ntriples" and not has_graphs:
                return (row[:3] for row in super()._statements(True))
        elif self.syntax == "trig" and not isinstance(graph.identifier, BNode):
            name = to_term(graph.identifier)
            return ([*row, name] for row in super()._statements(False))
        return super()._statements(has_graphs)


class StandardSerializer(rdflib.serializer.Serializer):
    """A base before rdflib's own writer, which does the work unless a call has one of our options.

    Programs compare, search and hash the text that they get, so no other layout would do.
    """

    syntax: ClassVar[str]

    def serialize(
        self, stream: IO[bytes], base: str | None = None, encoding: str | None = None, **args: Any
    ) -> None:
        if not (WriterOptions.__optional_keys__ - set(_OF_CONTEXTS)).intersection(args):
            with loading_from(LocalContexts({**defaults, **take(args, *_OF_CONTEXTS)})):
                super().serialize(stream, base, encoding, **args)
            return
        take(args, *_OF_LAYOUT)
        if context := args.pop("context", None):
            args.setdefault("to_context", context)
        writer = _Writer(self.store)
        vars(writer)["syntax"] = self.syntax
        writer.serialize(stream, base, encoding, **args)
