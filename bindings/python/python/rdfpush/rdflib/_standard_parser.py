"""Chooses between rdflib's parser and ours, under one of rdflib's names."""

import logging
import sys
import threading
from contextlib import suppress
from typing import Any, ClassVar
from xml.sax import SAXException

import rdflib.exceptions
from rdflib import Graph
from rdflib.parser import InputSource, StringInputSource, URLInputSource
from rdflib.plugins.stores.memory import Memory

from .._errors import ParseError, parse_error
from .._options import Settings, SourceOptions, take
from .._parse import Quads
from . import _exact
from ._contexts import ContextError, LocalContexts, loading_from
from ._document import Document
from ._doubts import Doubt
from ._errors import joint
from ._input import Input, base_of
from ._loader import AS_SPELLED
from ._parser import Parser, defaults
from ._patches import is_patched

# With one of these, a call asks for a graph that rdflib would not give.
_OWN_OPTIONS = ("grammar", "encoding", "to_graph", "xsd_string_as", "include", "graph_per_document")
_FORGIVING = ("lenient", "skip_errors", "skip_bad_documents")
_RDFLIB_KEYWORDS = (
    "base",
    "context",
    "version",
    "preserve_bnode_ids",
    "bnode_context",
    "skolemize",
)
_WRONG_GUESS = (
    "Could not guess RDF format for {!r} from file extension so tried Turtle but failed."
    "You can explicitly specify format using the format argument."
)
_JSON_LD = (None, "application/ld+json")
_FAULTS = (SyntaxError, SAXException, rdflib.exceptions.Error, ValueError, ContextError)


class _Discarding(Memory):
    def add(self, *_: Any, **__: Any) -> None:
        pass


class _Call:
    """One parse. `options` are ours, and `keywords` are rdflib's."""

    def __init__(
        self, parser: "StandardParser", source: InputSource, sink: Graph, keywords: dict[str, Any]
    ) -> None:
        self.parser, self.syntax, self.sink = parser, str(parser.syntax), sink
        self.document = Document(source)
        names = set(SourceOptions.__optional_keys__)
        if self.is_rdflibs_encoding(keywords.get("encoding")):
            names.remove("encoding")
        self.options = {**defaults, **take(keywords, *names)}
        self.keywords = keywords
        self.limits = {
            name: value
            for name, value in self.options.items()
            if name.startswith("max_") and name != "max_reports"
        }
        self.contexts = LocalContexts(self.options, isinstance(source, URLInputSource))
        has_own_add = type(sink).add is not Graph.add or "add" in vars(sink) | vars(sink.store)
        self.is_plain = type(sink.store) is Memory and not has_own_add

    def is_rdflibs_encoding(self, encoding: object) -> bool:
        """rdflib has a keyword of this name too, which at most confirms its default."""
        if self.syntax == "ntriples":
            return False
        if encoding in (None, "utf-8"):
            return True
        # Its other parsers ignore the keyword, so it is ours only for bytes that they cannot read.
        return self.syntax not in ("turtle", "trig") and self.document.needs_no_encoding()

    def run(self) -> None:
        own = self.parser.own_options
        if any(self.options.get(name) for name in (*_OWN_OPTIONS, *own)) or (
            self.keywords.keys() & set(own)
        ):
            return self.by_rdfpush()
        source = self.document.source
        is_bare = not self.keywords
        # A download of JSON-LD may be a web page, or have its context in a header.
        is_bare &= not (self.syntax == "jsonld" and source.content_type not in _JSON_LD)
        if self.is_plain and is_bare and not is_patched(self.syntax):
            with suppress(Doubt):
                _exact.load(self.syntax, self.document, self.sink, self.limits)
                return self.close()
        if self.limits or self.options.get("on_diagnostic"):
            self.enforce_and_warn()
        if any(map(self.options.get, _FORGIVING)):
            return self.by_either()
        # Any other store may be larger than memory, so what rdflib streams into it is not held.
        streams = self.syntax in ("rdfxml", "ntriples", "nquads")
        if self.is_plain or not streams or isinstance(source, StringInputSource):
            self.document.hold()
        self.by_rdflib()
        self.close()

    def close(self) -> None:
        if self.syntax in ("rdfxml", "ntriples", "jsonld"):
            self.document.close()

    def by_rdfpush(self) -> None:
        keywords = take(dict(self.keywords), *_RDFLIB_KEYWORDS)
        ours = type(self.parser)(self.contexts)
        options = {**AS_SPELLED, **self.options, **keywords}
        Parser.parse(ours, self.document.again(), self.sink, **options)

    def call_rdflib(self, sink: Graph, keywords: dict[str, Any]) -> None:
        with loading_from(self.contexts):
            self.parser.stock().parse(self.document.again(), sink, **keywords)

    def by_rdflib(self) -> None:
        size = len(self.sink.store) if self.is_plain else None
        try:
            self.call_rdflib(self.sink, self.keywords)
        except Exception as error:
            # On some faults rdflib's parsers just trip, with an IndexError or the like.
            fault = self.first_fault() if self.document.is_held else None
            if fault is None and self.could_not_decode(size):
                # It fails for what rdflib's terms cannot hold.
                with suppress(ParseError, rdflib.exceptions.ParserError):
                    return self.by_rdfpush()
            if fault is None and isinstance(error, _FAULTS):
                code = "remote-context" if isinstance(error, ContextError) else "unexpected-token"
                fault = parse_error(code, str(error), None, str(error), "fatal", None, None)
            if fault is None:
                raise
            raise joint(error, fault) from None

    def could_not_decode(self, size: int | None) -> bool:
        """Whether rdflib may have failed for the bytes alone. The store had `size` triples."""
        unknown = self.keywords.keys() - {*_RDFLIB_KEYWORDS, "encoding"}
        if size is None or unknown or len(self.sink.store) != size:
            return False
        return self.document.is_held and not self.document.is_plain_utf8()

    def by_either(self) -> None:
        """Only what rdflib refuses is mended or skipped."""
        self.document.hold()
        store = self.sink.store
        is_empty = self.is_plain and not self.keywords and not any(True for _ in store.contexts())
        try:
            if is_empty:
                self.call_rdflib(self.sink, {})
            else:
                self.rehearse()
        except Exception as refusal:  # noqa: BLE001
            for graph in list(store.contexts()) if is_empty else []:
                store.remove_graph(graph)
            try:
                return self.by_rdfpush()
            except ParseError as fault:
                raise joint(refusal, fault) from None
        if not is_empty:
            self.by_rdflib()
        self.close()

    def rehearse(self) -> None:
        """Raises what rdflib would, but adds and logs nothing."""
        keywords = dict(self.keywords)
        if keywords.get("bnode_context") is not None:
            keywords["bnode_context"] = {}
        logger, thread = logging.getLogger("rdflib.term"), threading.get_ident()

        def is_from_elsewhere(record: logging.LogRecord) -> bool:
            return record.thread != thread

        logger.addFilter(is_from_elsewhere)
        try:
            self.call_rdflib(Graph(_Discarding()), keywords)
        finally:
            logger.removeFilter(is_from_elsewhere)

    def first_fault(self, **options: Any) -> ParseError | None:
        """Reads the document, and keeps nothing."""
        self.document.hold()
        source = self.document.again()
        file = Input(source)
        options = {"on_diagnostic": lambda _: None, **self.limits, **options}
        options["encoding"] = "utf-8" if file.is_text else None
        settings = Settings(self.syntax, base_of(source, self.sink), options)
        try:
            for _ in Quads(file, settings, settings.host(self.contexts)):
                pass
        except ParseError as fault:
            return fault
        return None

    def enforce_and_warn(self) -> None:
        """rdflib knows neither our limits nor `on_diagnostic`."""
        report = self.options.get("on_diagnostic")

        def warn(fault: ParseError) -> None:
            if report and fault.severity == "warning":
                report(fault)

        fault = self.first_fault(skip_errors=True, on_diagnostic=warn)
        if self.limits and fault and fault.code == "limit-exceeded":
            raise joint(rdflib.exceptions.ParserError(str(fault)), fault)


class StandardParser(Parser):
    """Gives what the parser `stock` would, unless a call has one of `own_options`."""

    stock: ClassVar[Any]
    own_options: ClassVar[tuple[str, ...]] = ()

    def parse(
        self, source: InputSource, sink: Graph | None = None, *args: Any, **keywords: Any
    ) -> None:
        if sink is None or args:
            # A subclass passes on the parameters of rdflib's parser, which only that knows.
            with loading_from(LocalContexts(defaults)):
                self.stock().parse(source, *([] if sink is None else [sink, *args]), **keywords)
            return
        try:
            _Call(self, source, sink, keywords).run()
        except SyntaxError as error:
            # `Graph.parse` would put an error with this text, but none of ours, in its place.
            is_guess = sys._getframe(1).f_locals.get("could_not_guess_format")
            if is_guess and isinstance(error, ParseError):
                theirs = rdflib.exceptions.ParserError(_WRONG_GUESS.format(source))
                raise joint(theirs, error) from error
            raise
