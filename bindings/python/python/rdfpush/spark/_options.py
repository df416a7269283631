"""Spark's options, which are strings, as those of the package."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from .. import _native
from .._contexts import Contexts
from .._errors import Error, ParseError
from .._host import Host
from .._options import ParserOptions, Settings
from ._paths import File

_FLAGS = [
    "lenient",
    "skip_errors",
    "embedded",
    "separate_blank_nodes",
    "statements_as_graphs",
    "streaming",
]
_TEXTS = [
    "encoding",
    "grammar",
    "extract",
    "expand_context",
    "processing_mode",
    "rdf_direction",
    "to_graph",
]
_LIMITS = [name for name in ParserOptions.__annotations__ if name.startswith("max_")]
_HOW_TO_LOAD = (
    'give a local copy with .option("map", "URL=PATH"), '
    'or download with .option("fetchContexts", "true")'
)
_SIZE = re.compile(r"(\d+)(?:([kmg])i?b?|b)?", re.IGNORECASE)


def _key(name: str) -> str:
    return re.sub("[-_]", "", name.lower())


def with_hint(error: Error) -> str:
    """The cause of a fault, and its hint in the terms of Spark."""
    return error._for_spark


class Given:
    """Options in any letter case, with or without `-` and `_`. Each is taken once."""

    def __init__(self, options: Mapping[str, str]) -> None:
        self._left = {_key(name): value for name, value in options.items()}

    def text(self, *names: str) -> str | None:
        """The value under any of these names."""
        return next(filter(None, [self._left.pop(_key(name), None) for name in names]), None)

    def texts(self, name: str) -> list[str]:
        """One value, or several as a JSON array, which is how Spark gives many paths."""
        text = self.text(name)
        if text and re.match(r'\[\s*["\]]', text):
            return [str(item) for item in json.loads(text)]
        return [text] if text else []

    def choice(self, names: Sequence[str], choices: Collection[str]) -> str | None:
        """One of `choices`."""
        text = self.text(*names)
        if text and text.lower() not in choices:
            raise ValueError(f"{names[0]} must be one of {', '.join(choices)}, not {text!r}")
        return text and text.lower()

    def flag(self, name: str, *, default: bool = False) -> bool:
        """True or false."""
        return (self.choice([name], ("true", "false")) or str(default).lower()) == "true"

    def size(self, name: str) -> int | None:
        """A number, which may end in K, M or G."""
        if (text := self.text(name)) is None:
            return None
        if not (match := _SIZE.fullmatch(text)):
            raise ValueError(f"{name} must be a size such as 4096 or 64M, not {text!r}")
        return int(match[1]) << 10 * " kmg".index((match[2] or " ").lower())

    def limit(self, name: str) -> float | None:
        """A size, or `off`."""
        if self._left.get(_key(name), "").lower() == "off":
            del self._left[_key(name)]
            return math.inf
        return self.size(name)

    def refuse_others(self) -> None:
        """A misspelt option must not pass in silence."""
        if self._left:
            raise ValueError(f'the format "rdf" has no option {", ".join(self._left)} here')


class Collector(Host):
    """Keeps faults until they are taken."""

    def __init__(self, contexts: Contexts, max_reports: int, has_globs: bool) -> None:
        super().__init__(None, max_reports, contexts, has_globs)
        self._faults: list[ParseError] = []

    def report(self, error: ParseError) -> None:
        """Called by the native module."""
        self._faults.append(error)

    report_bad_document = report

    def take(self) -> list[ParseError]:
        """The faults since the last call."""
        faults, self._faults = self._faults, []
        return faults

    def log(self, error: ParseError) -> None:
        """Gives a warning, or counts the fault toward a sum."""
        super().report(error)


class ReadOptions:
    """They are checked on the driver, and pickled for the executors."""

    def __init__(self, options: Mapping[str, str]) -> None:
        given = Given(options)
        self.paths = [*filter(None, [given.text("path")]), *given.texts("paths")]
        if not self.paths:
            raise ValueError("load() needs a path")
        self.include = given.texts("include")
        self.split = given.flag("split", default=True)
        self.split_size = given.size("splitSize") or 128 << 20
        #: The options that need whole documents.
        self.walk = {
            name: given.flag(name) for name in ("graph_per_document", "skip_bad_documents")
        }
        self.faults = given.flag("faults")
        self.push_filters = given.flag("pushFilters")
        #: Columns, each with the values that it may have.
        self.filters: list[tuple[str, Sequence[str | None]]] = [
            (column, values) for column in ("predicate", "graph") if (values := given.texts(column))
        ]
        self._fetch_contexts = given.flag("fetchContexts")
        self._map = {
            url: path for url, _, path in (it.rpartition("=") for it in given.texts("map"))
        }
        if "" in self._map:
            raise ValueError("map must be URL=PATH, or a JSON array of those")
        chosen: dict[str, Any] = {
            **{name: given.flag(name) for name in _FLAGS},
            **{name: given.text(name) for name in _TEXTS},
            **{name: given.limit(name) for name in _LIMITS},
            "keep_blank_node_labels": given.flag("keepBlankNodeLabels"),
        }
        max_reports = chosen.pop("max_reports")
        self._max_reports: int = 10 if max_reports is None else max_reports
        self._parser = Settings(given.text("from", "format"), given.text("base"), chosen).parser
        self.has_grammar = "grammar" in self._parser
        given.refuse_others()
        _native.Part(self._parser, self.host())

    def host(self) -> Collector:
        """A new one, for one reading."""
        contexts = Contexts(self._map, self._fetch_contexts, _HOW_TO_LOAD)
        return Collector(contexts, self._max_reports, bool(self.include))

    def format_of(self, file: File) -> str | None:
        """The syntax, unless the content has to decide."""
        if self._parser["format"]:
            return _native.format_name(self._parser["format"])
        pages = not self._parser["embedded"]
        return _native.format_name(_native.extension(file.path), pages=pages)

    def may_split(self, file: File) -> bool:
        """Whether the file is large, and its name and the options let it be cut."""
        is_embedded = self._parser["embedded"] or _native.extension(file.path) in ("svg", "xmp")
        needs_whole = is_embedded or self.has_grammar or any(self.walk.values())
        return self.split and file.size > self.split_size and not needs_whole

    def parser(self, file: File) -> dict[str, Any]:
        """The options for reading a file whole."""
        return {**self._parser, "blank_node_scope": file.scope}

    def part_parser(self, file: File) -> dict[str, Any]:
        """The options for reading a file in parts."""
        own = {"format": self.format_of(file), "base": self._parser["base"] or file.iri}
        return {**self.parser(file), **own}

    def part(self, file: File, host: Collector | None = None) -> _native.Part:
        """A parser for the start of a file."""
        return _native.Part(self.part_parser(file), host or self.host())
