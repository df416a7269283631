"""The plugins that `take_over` puts under rdflib's own names."""

from rdflib.plugins.parsers import jsonld, notation3, nquads, ntriples, rdfxml, trig
from rdflib.plugins.serializers.jsonld import JsonLDSerializer as StockJsonLd
from rdflib.plugins.serializers.nquads import NQuadsSerializer as StockNQuads
from rdflib.plugins.serializers.nt import NTSerializer as StockNTriples
from rdflib.plugins.serializers.rdfxml import XMLSerializer as StockRdfXml
from rdflib.plugins.serializers.trig import TrigSerializer as StockTriG
from rdflib.plugins.serializers.turtle import TurtleSerializer as StockTurtle

from . import _parser
from ._standard_parser import StandardParser
from ._standard_serializer import StandardSerializer


class RdfXmlParser(StandardParser, _parser.RdfXmlParser):
    stock = rdfxml.RDFXMLParser
    own_options = ("embedded", "statements_as_graphs")


class NTriplesParser(StandardParser, _parser.NTriplesParser):
    stock = ntriples.NTParser
    own_options = ("base", "context", "version", "preserve_bnode_ids")


class NQuadsParser(StandardParser, _parser.NQuadsParser):
    stock = nquads.NQuadsParser


class TurtleParser(StandardParser, _parser.TurtleParser):
    stock = notation3.TurtleParser
    own_options = (*NTriplesParser.own_options, "bnode_context", "skolemize")


class TriGParser(StandardParser, _parser.TriGParser):
    stock = trig.TrigParser
    own_options = TurtleParser.own_options


class JsonLdParser(StandardParser, _parser.JsonLdParser):
    stock = jsonld.JsonLDParser
    own_options = ("expand_context", "processing_mode", "rdf_direction", "streaming")


class RdfXmlSerializer(StandardSerializer, StockRdfXml):
    syntax = "rdfxml"


class NTriplesSerializer(StandardSerializer, StockNTriples):
    syntax = "ntriples"


class NQuadsSerializer(StandardSerializer, StockNQuads):
    syntax = "nquads"


class TurtleSerializer(StandardSerializer, StockTurtle):  # type: ignore[misc]
    syntax = "turtle"


class TriGSerializer(StandardSerializer, StockTriG):  # type: ignore[misc]
    syntax = "trig"


class JsonLdSerializer(StandardSerializer, StockJsonLd):
    syntax = "jsonld"
