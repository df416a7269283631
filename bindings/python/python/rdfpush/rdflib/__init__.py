"""The plugin for rdflib, which finds these classes through entry points.

Importing this module changes nothing. `take_over` does.
"""

from typing import Any

import rdflib.parser
import rdflib.plugin
import rdflib.serializer

from .. import Parser as _PushParser
from . import _contexts, _parser, _standard
from ._errors import ParserError
from ._parser import (
    HtmlParser,
    JsonLdParser,
    NdJsonLdParser,
    NQuadsParser,
    NTriplesParser,
    Parser,
    RdfaXmlParser,
    RdfXmlParser,
    TriGParser,
    TurtleParser,
)
from ._serializer import (
    JsonLdSerializer,
    NdJsonLdSerializer,
    NQuadsSerializer,
    NTriplesSerializer,
    RdfXmlSerializer,
    Serializer,
    TriGSerializer,
    TurtleSerializer,
)

__all__ = [
    "HtmlParser",
    "JsonLdParser",
    "JsonLdSerializer",
    "NQuadsParser",
    "NQuadsSerializer",
    "NTriplesParser",
    "NTriplesSerializer",
    "NdJsonLdParser",
    "NdJsonLdSerializer",
    "Parser",
    "ParserError",
    "RdfXmlParser",
    "RdfXmlSerializer",
    "RdfaXmlParser",
    "Serializer",
    "TriGParser",
    "TriGSerializer",
    "TurtleParser",
    "TurtleSerializer",
    "take_over",
]

_STANDARD_NAMES = {
    "RdfXml": ["xml", "application/rdf+xml"],
    "NTriples": ["nt", "nt11", "ntriples", "application/n-triples"],
    "NQuads": ["nquads", "application/n-quads"],
    "Turtle": ["turtle", "ttl", "text/turtle"],
    "TriG": ["trig", "application/trig"],
    "JsonLd": ["json-ld", "application/ld+json"],
}


def take_over(*, serializers: bool = False, **options: Any) -> None:
    """Has rdfpush parse under rdflib's own names, such as "turtle" and "xml", in this process.

    A program behaves as before, since rdflib's own plugins get each call that rdfpush would answer
    differently. With `serializers`, those names take the options of `rdfpush.serialize` too.
    `options`, such as `lenient=True`, become the defaults of every parse through the plugin.
    """
    _PushParser(**options)  # It refuses a wrong option before anything has changed.
    _parser.defaults.clear()
    _parser.defaults.update(options)
    _contexts.install()
    module = _standard.__name__
    for syntax, names in _STANDARD_NAMES.items():
        for name in names:
            rdflib.plugin.register(name, rdflib.parser.Parser, module, f"{syntax}Parser")
            if serializers:
                kind = rdflib.serializer.Serializer
                rdflib.plugin.register(name, kind, module, f"{syntax}Serializer")
