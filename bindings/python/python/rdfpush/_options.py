"""The keyword options, and who gets each."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict

from ._contexts import Contexts
from ._errors import ParseError
from ._host import Host
from ._native import Grammar
from ._source import NativeSource, Source, native_source


class ParserOptions(TypedDict, total=False):
    """The options of one document. The README describes them."""

    grammar: Grammar | str | os.PathLike[str] | None
    encoding: str | None
    lenient: bool
    skip_errors: bool
    embedded: bool
    separate_blank_nodes: bool
    statements_as_graphs: bool
    to_graph: str | None
    blank_node_scope: int | None
    keep_blank_node_labels: bool
    keep_language_case: bool
    xsd_string_as: str | None
    on_diagnostic: Callable[[ParseError], object] | None
    max_reports: int
    map: Mapping[str, str | os.PathLike[str]] | None
    fetch_contexts: bool
    streaming: bool
    expand_context: Mapping[str, Any] | Sequence[Any] | str | os.PathLike[str] | None
    processing_mode: str | None
    rdf_direction: str | None
    extract: str | Sequence[str] | None
    max_depth: float
    max_triple_depth: float
    max_attributes: float
    max_token_size: float
    max_expansion_allowance: float
    max_expansion_ratio: float
    max_held_size: float
    max_output_allowance: float
    max_output_ratio: float


class SourceOptions(ParserOptions, total=False):
    """The options of a source, which may hold many documents."""

    url: str | None
    timeout: float
    include: str | Sequence[str] | None
    graph_per_document: bool
    skip_bad_documents: bool
    jobs: int
    chunk_size: int


def take(options: dict[str, Any], *names: str) -> dict[str, Any]:
    """Moves these options into a dict of their own."""
    return {name: options.pop(name) for name in names if name in options}


def load_grammar(grammar: Grammar | str | os.PathLike[str] | None) -> Grammar | None:
    if isinstance(grammar, Grammar | None):
        return grammar
    return Grammar(Path(grammar).read_text(encoding="utf-8"))


def context_text(context: Any) -> str:
    import json

    if isinstance(context, os.PathLike) or isinstance(context, str) and "://" not in context:
        return Path(context).read_text(encoding="utf-8")
    return json.dumps(context)


class Settings:
    """Options, sorted into those of the native parser, of the walk over a source, and of the host.

    The native module refuses the names that nobody has taken.
    """

    def __init__(
        self, format: str | None, base: str | None, options: Mapping[str, Any], walks: bool = True
    ) -> None:
        given = {name: value for name, value in options.items() if value is not None}
        self._download = take(given, "url", "timeout") if walks else {}
        of_sources = SourceOptions.__optional_keys__ - ParserOptions.__optional_keys__
        self.walk = take(given, *of_sources) if walks else {}
        self._host = take(given, "on_diagnostic", "max_reports", "map", "fetch_contexts")
        if "grammar" in given:
            given["grammar"] = load_grammar(given["grammar"])
        if "expand_context" in given:
            given["expand_context"] = context_text(given["expand_context"])
        if isinstance(given.get("extract"), list | tuple):
            given["extract"] = ",".join(given["extract"])
        # Two parses must not generate the same label, even in different processes.
        given.setdefault("blank_node_scope", int.from_bytes(os.urandom(8), "big"))
        self.parser = {**given, "format": format, "base": base}

    def source(self, source: Source | None) -> NativeSource:
        """The source, or else the download of `url`."""
        return native_source(source, **self._download)

    def host(self, contexts: Contexts | None = None) -> Host:
        """A new host, for one reading."""
        get = self._host.get
        contexts = contexts or Contexts(get("map", {}), get("fetch_contexts", False))
        return Host(get("on_diagnostic"), get("max_reports", 10), contexts, "include" in self.walk)
