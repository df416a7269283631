"""Under `take_over`, each call is compared with the same call to rdflib's own plugins."""

import gzip
import io
import json
import os
import pickle
import re
import threading
from contextlib import contextmanager
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import owlrl
import pyshacl
import pytest
import rdflib.plugin
import rdfpush
import rdfpush.rdflib
from rdflib import XSD, BNode, Dataset, Graph, Literal, URIRef
from rdfpush.rdflib import _exact, _parser

W3C = Path(os.environ["RDFPUSH_W3C"])
CORPUS = Path(os.environ["RDFPUSH_CORPUS"])
RDF = "xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://e/'"


@contextmanager
def taken_over(**options):
    before = dict(rdflib.plugin._plugins)
    rdfpush.rdflib.take_over(serializers=True, **options)
    try:
        yield
    finally:
        rdflib.plugin._plugins.update(before)
        _parser.defaults.clear()


@pytest.fixture
def own_loads(monkeypatch):
    """The loads that were not handed to rdflib."""
    loads, fill = [], _exact.fill
    monkeypatch.setattr(_exact, "fill", lambda *args: loads.append(fill(*args)))
    return loads


def unlabelled(text):
    """rdflib's labels are random, apart from a count in Turtle."""
    return re.sub(r"(?<=_:)(N[0-9a-f]{32}|n[0-9a-f]{32}(b\d+)?)", "", text)


def outcome(**call):
    dataset, failure = Dataset(), None
    try:
        dataset.parse(**call)
    except Exception as error:  # noqa: BLE001
        failure = type(error).__name__

    def show(term):
        return unlabelled(f"_:{term}") if isinstance(term, BNode) else repr(term)

    quads = sorted([*map(show, quad)] for quad in dataset.quads())
    return failure, quads, list(dataset.namespaces())


def xml(content, attributes=""):
    return f"<r:RDF {RDF} {attributes}><A r:about='http://e/a'>{content}</A></r:RDF>"


OURS = [
    ("turtle", f"@prefix e: <e#> . <a> e:p 'x'^^<{XSD.string}>, 'x', 'y'@en-GB, 01, 1.50, 1e0 ."),
    ("turtle", b"<a> <b> '''two\r\nlines''', ( 1 [ <c> () ] ) ."),
    ("trig", "<a> <b> 1 . <g> { <a> <b> 1, [] } _:g { <a> <b> 2 }"),
    ("nt", f'<u:a> <u:b> "x"^^<{XSD.string}> .\n_:a <u:b> "y"@en-GB .\n'),
    ("nquads", "<u:a> <u:b> _:a .\n<u:a> <u:b> _:a <u:g> .\n"),
    ("xml", xml(f"<p r:datatype='{XSD.string}'>x</p><p xml:lang='en-GB'>y</p><p r:resource='b'/>")),
    ("json-ld", '{"@context": {"e": "http://e/"}, "@id": "_:kept", "e:p": [true, "x", {}]}'),
]
THEIRS = [
    ("turtle", "<http://e/a b> <http://e/?a[]=1> 1 ."),
    ("turtle", "<a/../b> <?q> <#a:b> ."),
    ("turtle", "<a> <b> 1 . <a> <b> ."),
    ("turtle", "<a> <b> 'cut"),
    ("turtle", "<a> <b> <<( <a> <b> <c> )>> ."),
    (None, "not Turtle"),
    ("nt", "<u:a> <u:b> <u:c> .\n<u:a> ."),
    ("nt", b'<u:a> <u:b> "\xff" .'),
    ("xml", xml("<p r:parseType='Literal'><b z='1' a='2'/></p>")),
    ("xml", xml("<p r:resource='http://e/?'/>")),
    ("xml", xml("<p r:resource='b'/>", "xml:base='urn:a/'")),
    ("xml", xml("<p>x</q>")),
    ("xml", xml("<r:RDF/>")),
    ("json-ld", '{"@id": "a", "u:p": [1.0, 2]}'),
    ("json-ld", '{"@id": "a", "u:p": {"@list": [["a", "b"], []]}}'),
    ("json-ld", '{"@context": {"@vocab": "u:", "p": {"@id": "u:p", "@type": "@id"}}, "p": true}'),
    ("json-ld", '{"@id": '),
]


@pytest.mark.parametrize(("syntax", "data"), OURS + THEIRS)
def test_a_parse_ends_as_it_did(syntax, data, own_loads):
    raw = data if isinstance(data, bytes) else data.encode()
    calls = [lambda: {"data": data}, lambda: {"source": io.BytesIO(raw)}]
    expected = [outcome(**call(), format=syntax, publicID="http://e/d/") for call in calls]
    with taken_over():
        assert [outcome(**it(), format=syntax, publicID="http://e/d/") for it in calls] == expected
    assert len(own_loads) == (2 if (syntax, data) in OURS else 0)


@pytest.mark.parametrize("suite", ["n-triples", "n-quads", "turtle", "trig", "xml", "json-ld"])
def test_the_w3c_suites_end_as_they_did(suite, own_loads):
    folder = W3C / f"rdf-tests/rdf/rdf11/rdf-{suite}"
    syntax, glob = {
        "n-triples": ("nt", "*.nt"),
        "n-quads": ("nquads", "*.nq"),
        "turtle": ("turtle", "*.ttl"),
        "trig": ("trig", "*.trig"),
        "xml": ("xml", "*.rdf"),
        "json-ld": ("json-ld", "*-in.jsonld"),
    }[suite]
    folder = W3C / "json-ld-api/tests/toRdf" if suite == "json-ld" else folder
    differing = []
    for path in sorted(folder.rglob(glob)):
        count = len(own_loads)
        with taken_over():
            ours = outcome(source=path, format=syntax)
        # rdflib has read the others itself, and alone it would fetch their contexts.
        if len(own_loads) > count and ours != outcome(source=path, format=syntax):
            differing.append(path.name)
    assert len(own_loads) > 30
    assert differing == (["minimal_whitespace.nt"] if suite == "n-triples" else [])


@pytest.mark.parametrize(
    ("syntax", "data"),
    [
        ("turtle", "<u:a> <u:p> [ <u:p> <u:b> ], _:x, ( [ <u:p> 1 ] 2 ) . _:x <u:p> _:x ."),
        ("xml", xml("<p><B r:about='u:b'><p r:resource='u:c'/></B></p><p r:resource='u:d'/>")),
        ("json-ld", '{"@id": "u:a", "u:p": [{"@id": "u:b", "u:p": "c"}, {"@id": "u:d"}]}'),
    ],
)
def test_answers_come_in_the_same_order(syntax, data, own_loads):
    def answers():
        graph = Graph().parse(data=data, format=syntax)
        pairs = {str(p): list(graph.subject_objects(p)) for p in graph.predicates()}
        return re.sub("n[0-9a-f]{32}", "", repr(sorted(pairs.items())))

    expected = answers()
    with taken_over():
        assert answers() == expected and own_loads


def test_the_store_is_left_as_its_own_add_leaves_it(own_loads):
    def indexes():
        dataset = Dataset()
        for text in (
            "<u:g> { <u:a> <u:b> 1, 2, 2 } <u:a> <u:b> 2, 3, 4",
            "<u:g> { <u:a> <u:b> 5, 3, 6 } <u:c> <u:b> 1",
        ):
            dataset.parse(data=text + " .", format="trig")
        return {name: it for name, it in vars(dataset.store).items() if "Memory" in name}

    expected = indexes()
    with taken_over():
        assert indexes() == expected and len(own_loads) == 2


@pytest.mark.parametrize("store", ["Memory", "SimpleMemory"])
@pytest.mark.parametrize(
    ("syntax", "data"),
    [("turtle", "\n<a> <b> ."), (None, "\n!"), ("nt", "\n!"), ("xml", "\n<"), ("json-ld", "\n!")],
)
def test_an_error_is_rdflibs_and_ours(syntax, data, store):
    with pytest.raises(Exception) as theirs:
        Graph(store).parse(data=data, format=syntax)
    with taken_over(), pytest.raises(theirs.type) as ours:
        Graph(store).parse(data=data, format=syntax)
    for error in ours.value, pickle.loads(pickle.dumps(ours.value)):
        assert isinstance(error, rdfpush.rdflib.ParserError) and isinstance(error, theirs.type)
        assert error.code and error.line == 2
        assert re.sub("0x\\w+", "", str(error)) == re.sub("0x\\w+", "", str(theirs.value))


def test_a_patch_of_rdflib_still_counts(monkeypatch):
    target = "rdflib.plugins.parsers.ntriples.W3CNTriplesParser.predicate"
    monkeypatch.setattr(target, lambda parser: parser.uriref() + "!")
    with taken_over():
        graph = Graph().parse(data="<u:a> <u:b> <u:c> .", format="nt")
    assert list(graph.predicates()) == [URIRef("u:b!")]


@pytest.mark.parametrize(
    ("syntax", "data"),
    [
        ("turtle", gzip.compress(b"<u:a> <u:b> [] .")),
        ("turtle", "<u:a> <u:b> [] .".encode("utf-16")),
        ("nt", "<u:a> <u:b> _:c .".encode("utf-8-sig")),
        ("xml", f"<?xml version='1.0' encoding='utf8'?><A {RDF} r:about='u:é'/>".encode()),
    ],
    ids=["gzip", "utf-16", "mark", "label"],
)
def test_a_sound_document_that_rdflib_cannot_decode_is_still_read(syntax, data):
    assert outcome(source=io.BytesIO(data), format=syntax)[0]
    with taken_over():
        assert len(Graph().parse(io.BytesIO(data), format=syntax)) == 1


@pytest.mark.parametrize("encoding", ["UTF-8", "utf-8-sig", "latin1", "ascii"])
@pytest.mark.parametrize(
    ("syntax", "data"),
    [
        ("json-ld", '{"@id": "u:a", "u:p": ["é", 1.0]}'.encode()),
        ("nquads", '<u:a> <u:p> "é" <u:g> .'.encode()),
        ("xml", xml("<p>é</p>").encode()),
        ("xml", f"<?xml version='1.0' encoding='cp1252'?>{xml('<p>€</p>')}".encode("cp1252")),
    ],
)
def test_an_encoding_that_rdflib_ignores_is_ignored(syntax, data, encoding):
    expected = outcome(source=io.BytesIO(data), format=syntax, encoding=encoding)
    assert not expected[0]
    with taken_over():
        assert outcome(source=io.BytesIO(data), format=syntax, encoding=encoding) == expected


@pytest.mark.parametrize(
    ("syntax", "text"), [("nquads", '<u:a> <u:p> "é" .'), ("xml", xml("<p>é</p>"))]
)
def test_an_encoding_still_counts_for_bytes_that_are_not_utf8(syntax, text):
    with taken_over():
        graph = Graph().parse(io.BytesIO(text.encode("latin1")), format=syntax, encoding="latin1")
    assert (None, None, Literal("é")) in graph


def test_the_add_of_one_graph_and_a_subclass_of_the_parser_still_count():
    graph, added = Graph(), []
    graph.add = added.append
    with taken_over():
        graph.parse(data="<u:a> <u:b> 1 .", format="turtle")

        class Own(rdflib.plugin.get("turtle", rdflib.parser.Parser)):
            def parse(self, source, graph, encoding="utf-8", turtle=True):
                super().parse(source, graph, encoding, turtle)

        Own().parse(rdflib.parser.StringInputSource("<u:a> <u:b> 2 ."), graph)
    assert ([triple[2].value for triple in added], len(graph)) == ([1, 2], 0)


def test_our_options_keep_their_meaning():
    faulty = "<u:a> <u:b> [], 'x'@en-GB .\n<u:a> <u:b> ! .\n<u:a> <u:b> 2 ."
    lines = []
    with taken_over(skip_errors=True, on_diagnostic=lambda fault: lines.append(fault.line)):
        graph = Graph().parse(data=faulty)
        assert len(graph) == 3 and "en-GB" in graph.serialize()
        assert len(graph.parse(data=faulty)) == 4 and lines == [2, 2]
    with taken_over(lenient=True):
        assert (URIRef("u:a b"), None, None) in graph.parse(data="<u:a b> <u:b> 1 .")
    with taken_over(max_depth=1), pytest.raises(rdfpush.ParseError, match="limit-exceeded"):
        Graph().parse(data="<u:a b> <u:b> [ <u:b> [ <u:b> 1 ] ] .", format="turtle")
    with taken_over(embedded=True):
        assert len(Graph().parse(data=f"<svg>{xml('')}</svg>", format="xml")) == 1


def test_a_context_is_loaded_only_on_request(tmp_path):
    (tmp_path / "c.jsonld").write_text('{"@context": {"p": "u:p"}}')
    requests = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    server = HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    site = f"http://127.0.0.1:{server.server_port}/"

    def document(context):
        path = tmp_path / "a.jsonld"
        path.write_text(json.dumps({"@context": context, "@id": "u:a", "p": 1}))
        return path

    try:
        for context in "c.jsonld", site + "c.jsonld":
            for options in {}, {"lenient": True}:
                with taken_over(**options), pytest.raises(rdfpush.ParseError) as raised:
                    Graph().parse(document(context))
                assert raised.value.code == "remote-context" and not requests
            with taken_over(map={site: tmp_path}):
                assert len(Graph().parse(document(site + "c.jsonld"))) == 1 and not requests
            with taken_over(), pytest.raises(OSError, match="fetch_contexts=True"):
                Graph().serialize(format="json-ld", context=site + "c.jsonld")
            with taken_over(fetch_contexts=True):
                assert len(Graph().parse(document(context))) == 1
        assert requests == ["/c.jsonld"]
        document((tmp_path / "c.jsonld").as_uri())
        with taken_over(fetch_contexts=True), pytest.raises(rdfpush.ParseError):
            Graph().parse(site + "a.jsonld", format="json-ld")
    finally:
        server.shutdown()
        server.server_close()


def test_writing():
    dataset = Dataset().parse(data="<u:a> <u:b> 1 . <u:g> { <u:c> <u:b> 2 }", format="trig")
    named = dataset.graph(URIRef("u:g"))
    calls = [
        partial(dataset.serialize, format="nt"),
        partial(named.serialize, format="trig"),
        partial(named.serialize, format="xml", encoding="latin-1"),
        partial(named.serialize, format="json-ld", indent=1, context={"b": "u:b"}),
    ]
    expected = [call() for call in calls]
    with taken_over():
        assert [call() for call in calls] == expected
        assert len(calls[0](pretty=True).splitlines()) == 2
        assert ":g {" in calls[1](pretty=True)
        assert "b" in json.loads(calls[3](pretty=True))["@context"]
        assert "f:c" in named.serialize(prefix={"f": "u:"})


def test_the_options_of_spelling():
    text = f"<u:a> <u:b> 'x'^^<{XSD.string}>, 'y'@en-GB .".encode()
    quads = rdfpush.parse(text, keep_language_case=True, xsd_string_as="u:written")
    assert [str(quad.object) for quad in quads] == ['"x"^^<u:written>', '"y"@en-GB']


def test_pyshacl_and_owlrl_answer_as_they_did(own_loads):
    def answers():
        data = str(CORPUS / "turtle/bibframe-record.ttl")
        shapes = """@prefix sh: <http://www.w3.org/ns/shacl#> .
            [] sh:targetSubjectsOf <http://www.w3.org/2000/01/rdf-schema#label> ; sh:property
            [ sh:path <http://www.w3.org/2000/01/rdf-schema#label> ; sh:languageIn ("en") ] ."""
        conforms, _, report = pyshacl.validate(data, shacl_graph=shapes, shacl_graph_format="ttl")
        graph = Graph().parse(CORPUS / "rdfxml/foaf-vocab.rdf")
        owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
        literals = {it for it in graph.objects() if isinstance(it, Literal)}
        return conforms, sorted(report.splitlines()), len(graph), literals

    expected = answers()
    with taken_over():
        assert answers() == expected and len(own_loads) >= 2 and not expected[0]
