import gzip
import io
import json
from itertools import islice
from pathlib import Path

import pytest
import rdfpush
from rdfpush import Literal, NamedNode, ParseError, ParseWarning, Quad, Triple

DATA = b'<urn:a> <urn:p> <urn:b> . <urn:b> <urn:q> "c" .'
A, B, P = NamedNode("urn:a"), NamedNode("urn:b"), NamedNode("urn:p")
MANY = "".join(f"<urn:{n}> <urn:p> <urn:b> .\n" for n in range(20_000)).encode()


def test_each_form() -> None:
    answers = rdfpush.query("SELECT ?s ?v ?none { ?s <urn:p>/<urn:q> ?v }", DATA)
    assert answers.variables == ["s", "v", "none"]
    assert list(answers) == [{"s": A, "v": Literal("c"), "none": None}]
    assert rdfpush.query("ASK { ?s <urn:q> ?o }", DATA) is True
    assert rdfpush.query("ASK { ?s <urn:r> ?o }", DATA) is False
    triples = rdfpush.query("CONSTRUCT { ?o <urn:p> ?s } { ?s <urn:p> ?o }", DATA)
    assert list(triples) == [Triple(B, P, A)]


def test_a_graph_in_the_template_gives_quads() -> None:
    text = "CONSTRUCT { ?o <urn:p> ?s GRAPH ?s { ?s <urn:p> ?o } } { ?s <urn:p> ?o }"
    assert list(rdfpush.query(text, DATA)) == [Triple(B, P, A), Quad(A, P, B, A)]


def test_reading_stops_with_the_answer() -> None:
    file = io.BytesIO(MANY)
    assert len(list(rdfpush.query("SELECT * { ?s ?p ?o } LIMIT 3", file))) == 3
    assert file.tell() < len(MANY)
    assert rdfpush.query("ASK { ?s ?p ?o }", DATA + b" oops") is True


def test_late_answers_are_all_given_and_never_all_held() -> None:
    assert len(list(rdfpush.query("SELECT * { ?s ?p ?o } ORDER BY ?s", MANY))) == 20_000
    with rdfpush.query("SELECT * { ?a ?p ?o . ?b ?p ?o }", MANY) as answers:
        assert len(list(islice(answers, 5000))) == 5000


def test_faults_and_their_hints() -> None:
    with pytest.raises(ParseError, match="^1:8: error.invalid-query"):
        rdfpush.query("SELECT {", DATA)
    join = "SELECT * { ?a ?p ?o . ?o ?q ?b }"
    with pytest.raises(ParseError, match=r"rdfpush.explain\(\).*max_kept_size="):
        list(rdfpush.query(join, MANY, max_kept_size=1000))
    assert rdfpush.explain(join, max_kept_size=1000).startswith("kept")
    named = b"<urn:a> <urn:p> <urn:b> <urn:g> ."
    with pytest.warns(ParseWarning, match="merge_graphs=True"):
        assert not rdfpush.query("ASK { ?s ?p ?o }", named)
    assert rdfpush.query("ASK { ?s ?p ?o }", named, merge_graphs=True)


def test_answers_in_the_standard_formats(tmp_path: Path) -> None:
    select = "SELECT ?s ?v { ?s <urn:q> ?v }"
    assert rdfpush.serialize_query(select, DATA, results="tsv") == '?s\t?v\n<urn:b>\t"c"\n'
    [row] = json.loads(rdfpush.serialize_query(select, DATA))["results"]["bindings"]
    assert row == {"s": {"type": "uri", "value": "urn:b"}, "v": {"type": "literal", "value": "c"}}
    rdfpush.serialize_query(select, DATA, path := tmp_path / "answers.csv.gz")
    assert gzip.decompress(path.read_bytes()) == b"s,v\r\nurn:b,c\r\n"
    rdfpush.serialize_query("ASK { ?s ?p ?o }", DATA, file := io.BytesIO(), results="xml")
    assert file.getvalue().endswith(b"<boolean>true</boolean></sparql>\n")
    assert (
        rdfpush.serialize_query("SELECT * { ?s ?p ?o }", MANY, results="csv").count("\n") == 20_001
    )


def test_answers_that_cannot_be_written(tmp_path: Path) -> None:
    (path := tmp_path / "answers.srx").write_text("old")
    with pytest.raises(rdfpush.WriteError, match="U.0001"):
        rdfpush.serialize_query(r'SELECT ("\u0001" AS ?v) {}', DATA, path)
    assert path.read_text() == "old"
    with pytest.raises(ValueError, match="one of csv"):
        rdfpush.serialize_query("ASK {}", DATA, results="yaml")
    construct = "CONSTRUCT WHERE { ?s <urn:p> ?o }"
    with pytest.raises(ValueError, match=r"serialize\(query"):
        rdfpush.serialize_query(construct, DATA)
    assert rdfpush.serialize(rdfpush.query(construct, DATA)) == "<urn:a> <urn:p> <urn:b> .\n"
