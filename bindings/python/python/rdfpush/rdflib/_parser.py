"""The parsers that rdflib calls."""

from collections.abc import MutableMapping
from typing import Any, ClassVar

import rdflib.parser
from rdflib import BNode, Graph
from rdflib.parser import InputSource, PythonInputSource

from .._contexts import Contexts
from .._errors import ParseError
from .._native import extension, format_name
from .._options import Settings
from .._parse import Quads
from ._errors import ParserError
from ._input import Input, base_of
from ._loader import Loader

defaults: dict[str, Any] = {}
"""The options that `take_over` was given."""


class Parser(rdflib.parser.Parser):
    """Reads any syntax, by the source's media type, extension or content."""

    syntax: ClassVar[str | None] = None

    def __init__(self, contexts: Contexts | None = None) -> None:
        self._contexts = contexts

    def parse(
        self,
        source: InputSource,
        sink: Graph,
        *,
        base: str | None = None,
        context: Any = None,
        version: float | None = None,
        preserve_bnode_ids: bool = False,
        bnode_context: MutableMapping[str, BNode] | None = None,
        skolemize: bool = False,
        **options: Any,
    ) -> None:
        """Takes the keywords of rdflib's own parsers, and the options of `rdfpush.parse`."""
        file = Input(source)
        options = {**defaults, **options}
        if file.is_text:
            options["encoding"] = "utf-8"
        if context:
            options["expand_context"] = context
        if version is not None:
            options["processing_mode"] = f"json-ld-{float(version)}"
        media_type = "jsonld" if isinstance(source, PythonInputSource) else source.content_type
        syntax = self.syntax or format_name(media_type or "", pages=not options.get("embedded"))
        settings = Settings(syntax, str(base or base_of(source, sink)), options)
        host = settings.host(self._contexts)
        start = "" if preserve_bnode_ids or skolemize else f"{BNode()}_"
        loader = Loader(sink, lambda label: BNode(start + label), bnode_context, skolemize)
        try:
            with Quads(file, settings, host) as quads:
                loader.load(quads)
        except ParseError as error:
            raised = ParserError(str(error))
            raised.__dict__.update(error.__dict__)
            raise raised from None
        # As in rdflib, an XML namespace gives way to the prefix that the graph has for it.
        syntax = syntax or format_name(extension(file.name))
        if syntax == "rdfxml" or syntax is None and file.looks_like_xml():
            for name, iri in host.declarations:
                sink.bind(name, iri, override=False)
        else:
            for name, iri in host.prefixes.items():
                sink.bind(name, iri)


class RdfXmlParser(Parser):
    """Reads RDF/XML."""

    syntax = "rdfxml"


class NTriplesParser(Parser):
    """Reads N-Triples."""

    syntax = "ntriples"


class NQuadsParser(Parser):
    """Reads N-Quads."""

    syntax = "nquads"


class TurtleParser(Parser):
    """Reads Turtle."""

    syntax = "turtle"


class TriGParser(Parser):
    """Reads TriG."""

    syntax = "trig"


class JsonLdParser(Parser):
    """Reads JSON-LD."""

    syntax = "jsonld"


class NdJsonLdParser(Parser):
    """Reads NDJSON-LD."""

    syntax = "ndjsonld"


class HtmlParser(Parser):
    """Reads RDFa and JSON-LD in HTML."""

    syntax = "html"


class RdfaXmlParser(Parser):
    """Reads RDFa in XHTML, SVG or other XML."""

    syntax = "rdfa-xml"
