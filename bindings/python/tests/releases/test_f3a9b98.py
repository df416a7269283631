"""A program that uses every public name and keyword of the release."""

import asyncio
import io
import pickle

import pyarrow
import pytest
import rdflib
import rdfpush
import rdfpush.rdflib
import rdfpush.spark

TURTLE = b"@prefix e: <u:> .\ne:a e:p <b>, 2 .\n"
BASE = "http://example.org/"
PARSER_OPTIONS = {
    "grammar": None,
    "encoding": "utf-8",
    "lenient": False,
    "skip_errors": False,
    "embedded": False,
    "separate_blank_nodes": False,
    "blank_node_scope": 7,
    "keep_blank_node_labels": True,
    "on_diagnostic": print,
    "max_reports": 1,
    "map": {},
    "fetch_contexts": False,
    "streaming": False,
    "expand_context": {},
    "processing_mode": "json-ld-1.1",
    "rdf_direction": "i18n-datatype",
    "extract": "rdfa,jsonld",
    "max_depth": 10,
    "max_triple_depth": 10,
    "max_attributes": 10,
    "max_token_size": 100,
    "max_expansion_allowance": 1000,
    "max_expansion_ratio": 100,
    "max_held_size": 1000,
}
SOURCE_OPTIONS = {**PARSER_OPTIONS, "include": "*.ttl", "jobs": 2, "chunk_size": 7}


def test_terms():
    node, blank = rdfpush.NamedNode("u:a"), rdfpush.BlankNode("b")
    literal = rdfpush.Literal("c", datatype=None, language="ar", direction="rtl")
    assert (literal.value, literal.language, literal.direction) == ("c", "ar", "rtl")
    assert literal.datatype.value.endswith("#dirLangString")
    triple = rdfpush.Triple(subject=blank, predicate=node, object=literal)
    quad = rdfpush.Quad(subject=node, predicate=node, object=triple, graph_name=None)
    assert list(triple) == [triple.subject, triple.predicate, triple.object]
    assert list(quad) == [quad.subject, quad.predicate, quad.object, quad.graph_name]
    assert quad.graph_name == rdfpush.DefaultGraph()
    assert {pickle.loads(pickle.dumps(quad))} == {quad}
    assert [str(term) for term in sorted([blank, node])] == ["<u:a>", "_:b"]
    assert isinstance(rdfpush.__version__, str)


def test_reading():
    with rdfpush.parse(source=TURTLE, format="turtle", base=BASE, **SOURCE_OPTIONS) as quads:
        assert isinstance(quads, rdfpush.Quads)
        expected = [next(quads), *quads]
        assert quads.prefixes == {"e": "u:"}
    quads.close()
    assert [quad.object.value for quad in expected] == [BASE + "b", "2"]

    parser = rdfpush.Parser(format="text/turtle", base=BASE, **PARSER_OPTIONS)
    parser.feed(TURTLE)
    parser.finish()
    assert (parser.quads(), parser.prefixes) == (expected, {"e": "u:"})

    async def chunks():
        yield TURTLE

    async def main():
        return [quad async for quad in rdfpush.parse_async(chunks(), "ttl", BASE)]

    assert asyncio.run(main()) == expected
    stream = rdfpush.read_arrow(io.BytesIO(TURTLE), "turtle", BASE, **SOURCE_OPTIONS)
    assert isinstance(stream, rdfpush.ArrowStream)
    columns = ["subject", "predicate", "object", "object_kind", "datatype", "language", "graph"]
    assert pyarrow.table(stream).column_names == columns


def test_faults():
    with pytest.raises(rdfpush.ParseError) as raised:
        list(rdfpush.parse(TURTLE, "turtle"))
    error = raised.value
    assert isinstance(error, rdfpush.Error) and isinstance(error, ValueError)
    assert (error.code, error.severity) == ("relative-iri", "fatal")
    assert (error.line, error.column, error.byte) == (2, 9, 26)
    assert error.message and error.hint and hasattr(error, "input_name")
    with pytest.warns(rdfpush.ParseWarning) as caught:
        list(rdfpush.parse(TURTLE, "turtle", skip_errors=True))
    assert caught[0].message.error.code == "relative-iri"
    with pytest.raises(rdfpush.WriteError) as raised:
        rdfpush.serialize(rdfpush.parse(b"<u:a> <u:a> <u:a> <u:a> ."), format="turtle")
    assert (raised.value.code, raised.value.index) == ("inexpressible", 0)


def test_writing():
    text = rdfpush.serialize(
        rdfpush.parse(TURTLE, base=BASE),
        format="turtle",
        pretty=True,
        prefix={"f": "v:"},
        relative_to=BASE,
        merge_graphs=True,
        max_kept_size=1 << 20,
        skip_errors=False,
    )
    assert set(rdfpush.parse(text.encode())) == set(rdfpush.parse(TURTLE, base=BASE))
    grammar = rdfpush.Grammar("f ::= [a-z]+ @add (f, rdfs:label, text(f)) ;")
    file = io.BytesIO()
    rdfpush.serialize(rdfpush.parse(b"tea", grammar=grammar), file, grammar=grammar)
    assert file.getvalue() == b"tea"


def test_queries():
    options = {
        "set_semantics": True,
        "assume_distinct": False,
        "merge_graphs": True,
        "max_kept_size": 1 << 20,
        "max_query_depth": 10,
    }
    answers = rdfpush.query("SELECT ?s { ?s ?p <b> }", TURTLE, "turtle", BASE, **options)
    assert isinstance(answers, rdfpush.Answers) and answers.variables == ["s"]
    assert list(answers) == [{"s": rdfpush.NamedNode("u:a")}]
    assert rdfpush.query("ASK { ?s ?p 2 }", TURTLE, base=BASE) is True
    assert rdfpush.explain("ASK { <a> ?p 2 }", BASE, **options)


def test_the_plugins():
    graph = rdflib.Graph().parse(data=TURTLE, format="rdfpush", publicID=BASE)
    graph.remove((None, None, rdflib.Literal(2)))
    for name in ["rdfxml", "ntriples", "nquads", "turtle", "trig", "jsonld", "ndjsonld"]:
        text = graph.serialize(format=f"rdfpush-{name}")
        assert set(rdflib.Graph().parse(data=text, format=f"rdfpush-{name}")) == set(graph)
    syntaxes = ["", "RdfXml", "NTriples", "NQuads", "Turtle", "TriG", "JsonLd", "NdJsonLd"]
    names = [syntax + kind for syntax in syntaxes for kind in ("Parser", "Serializer")]
    for name in [*names, "HtmlParser", "RdfaXmlParser", "ParserError", "take_over"]:
        assert callable(getattr(rdfpush.rdflib, name))
    assert callable(rdfpush.spark.register)
