import io
import subprocess
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest
import rdflib
import rdfpush
from rdflib import BNode, Dataset, Graph, Literal, URIRef
from rdflib.compare import isomorphic

TURTLE = """@prefix ex: <http://example.org/> . @prefix d: <http://purl.org/dc/terms/> .
<a> ex:b "é"@en, "c", 1.50, _:x, [ d:title (1 2) ] ."""
XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://example.org/"
  xmlns:d="http://purl.org/dc/terms/"><A rdf:about="urn:a" d:title="é"/></rdf:RDF>"""
TRIG = "<urn:a> <urn:b> 1 . <urn:g> { <urn:a> <urn:b> 2 } <urn:h> { <urn:a> <urn:b> 2 }"
NAMES = {"rdfxml": "xml", "ntriples": "nt", "turtle": "turtle", "jsonld": "json-ld"}


def test_every_kind_of_source_is_read_as_rdflib_does(tmp_path: Path) -> None:
    (path := tmp_path / "a b.ttl").write_text(TURTLE, encoding="utf-8")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    sources = [
        lambda: {"source": path},
        lambda: {"source": str(path), "publicID": "http://example.org/x/y#z"},
        lambda: {"location": path.as_uri()},
        lambda: {"location": f"http://127.0.0.1:{server.server_port}/a%20b.ttl"},
        lambda: {"file": path.open("rb")},
        lambda: {"file": path.open(encoding="utf-8")},
        lambda: {"source": io.BytesIO(TURTLE.encode())},
        lambda: {"source": io.StringIO(TURTLE)},
        lambda: {"data": TURTLE},
        lambda: {"data": TURTLE.encode(), "publicID": "folder/"},
    ]
    try:
        for source in sources:
            ours, theirs = (Graph().parse(**source(), format=it) for it in ("rdfpush", "turtle"))
            assert isomorphic(ours, theirs), source()
            assert set(ours.namespaces()) == set(theirs.namespaces())
    finally:
        server.shutdown()
        server.server_close()


@pytest.mark.parametrize("data", [XML, XML.encode("latin-1")])
def test_xml_and_its_prefixes(data: str | bytes) -> None:
    ours, theirs = Graph().parse(data=data, format="rdfpush"), Graph().parse(data=XML, format="xml")
    assert (URIRef("urn:a"), rdflib.DCTERMS.title, Literal("é")) in ours
    assert set(ours.namespaces()) == set(theirs.namespaces())


def test_json_as_a_dict_and_its_prefixes() -> None:
    data = {"@context": {"ex": "http://example.org/"}, "@id": "urn:a", "ex:b": 1, "c": 2}
    ours, theirs = (
        Graph().parse(data=data, format=name, context={"c": "urn:c"})
        for name in ("rdfpush", "json-ld")
    )
    assert len(ours) == 2 and set(ours) == set(theirs)
    assert ("ex", URIRef("http://example.org/")) in set(ours.namespaces())


@pytest.mark.parametrize("kind", [Dataset, partial(Graph, identifier="urn:own")])
def test_named_graphs_go_where_rdflib_puts_them(kind: type) -> None:
    def graphs(name: str) -> dict:
        store = kind().parse(data=TRIG, format=name).store
        return {graph.identifier: set(graph) for graph in store.contexts()}

    assert len(graphs("rdfpush")) == 3 and graphs("rdfpush") == graphs("trig")


def test_blank_nodes_are_fresh_unless_asked() -> None:
    def twice(**options: object) -> Graph:
        load = {"data": "_:x <urn:b> _:x .", "format": "rdfpush-ntriples", **options}
        return Graph().parse(**load).parse(**load)

    assert len(twice()) == 2 and all(s == o for s, _, o in twice())
    assert len(twice(bnode_context={})) == 1
    assert list(twice(preserve_bnode_ids=True).subjects()) == [BNode("x")]
    assert list(twice(skolemize=True).subjects()) == [BNode("x").skolemize()]


def test_a_subclass_sees_each_triple() -> None:
    seen = []

    class Watched(Graph):
        def add(self, triple: tuple) -> Graph:
            seen.append(triple)
            return super().add(triple)

    assert set(Watched().parse(data=TURTLE, format="rdfpush")) == set(seen) != set()


def test_faults() -> None:
    graph = Graph()
    with pytest.raises(rdflib.exceptions.ParserError, match=":2:1: error") as caught:
        graph.parse(data="<urn:a> <urn:b> 1 .\n!", format="rdfpush")
    assert isinstance(caught.value, rdfpush.ParseError) and caught.value.line == 2
    assert len(graph) == 1
    with pytest.raises(rdflib.exceptions.ParserError, match="RDF 1.2"):
        graph.parse(data='<urn:a> <urn:b> "c"@en--ltr .', format="rdfpush")


@pytest.mark.parametrize("syntax", NAMES)
def test_rdflib_reads_what_is_serialized(syntax: str) -> None:
    graph = Graph().parse(data=TURTLE, format="turtle")
    text = graph.serialize(format=f"rdfpush-{syntax}")
    assert isomorphic(Graph().parse(data=text, format=NAMES[syntax]), graph)
    assert "brick" not in text and ("ex:b" in text) == (syntax != "ntriples")


@pytest.mark.parametrize("name", ["rdfpush", "rdfpush-trig", "rdfpush-nquads"])
def test_a_dataset_keeps_its_graphs(name: str) -> None:
    dataset = Dataset().parse(data=TRIG, format="trig")
    text = dataset.serialize(format=name)
    assert set(rdfpush.parse(text.encode())) == set(rdfpush.parse(TRIG.encode()))


def run(script: str, folder: Path) -> str:
    return subprocess.check_output([sys.executable, "-c", script], cwd=folder, text=True)


def test_only_the_call_takes_over(tmp_path: Path) -> None:
    script = """
import rdfpush.rdflib
from rdflib import parser, plugin, serializer
def show():
    for kind in parser.Parser, serializer.Serializer:
        print(plugin.get("turtle", kind).__module__.split(".")[0])
show()
rdfpush.rdflib.take_over()
show()
rdfpush.rdflib.take_over(serializers=True)
show()
"""
    assert run(script, tmp_path).split() == ["rdflib"] * 2 + ["rdfpush", "rdflib"] + ["rdfpush"] * 2


def test_pyshacl_validates_through_the_plugin(tmp_path: Path) -> None:
    (tmp_path / "shapes.ttl").write_text("""@prefix sh: <http://www.w3.org/ns/shacl#> .
        [] a sh:NodeShape ; sh:targetClass <urn:Kettle> ;
           sh:property [ sh:path <urn:colour> ; sh:minCount 1 ] .""")
    (tmp_path / "good.ttl").write_text("<urn:a> a <urn:Kettle> ; <urn:colour> 'blue' .")
    # rdflib's own parser would fail at the second line.
    (tmp_path / "bad.ttl").write_text("<urn:a> a <urn:Kettle> .\n<urn:a> <urn:colour> ! .")
    script = """
import pyshacl, rdfpush.rdflib
rdfpush.rdflib.take_over(skip_errors=True, on_diagnostic=lambda fault: print(fault.line))
for name in "good.ttl", "bad.ttl":
    print(pyshacl.validate(name, shacl_graph="shapes.ttl")[0])
"""
    assert run(script, tmp_path).split() == ["True", "2", "False"]
