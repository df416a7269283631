import gzip
import io
from pathlib import Path

import pytest
import rdfpush
from rdfpush import Literal, NamedNode, Quad, WriteError

A = NamedNode("urn:a")
TURTLE = b'@prefix ex: <http://example.org/> . ex:a ex:b "c"@en, 1 .'


@pytest.mark.parametrize("pretty", [False, True])
@pytest.mark.parametrize("syntax", ["rdfxml", "nt", "nq", "ttl", "trig", "jsonld", "ndjsonld"])
def test_round_trips(syntax: str, pretty: bool) -> None:
    text = rdfpush.serialize(rdfpush.parse(TURTLE), format=syntax, pretty=pretty)
    assert set(rdfpush.parse(text.encode(), syntax)) == set(rdfpush.parse(TURTLE))


def test_prefixes_come_from_the_parse_and_from_the_option() -> None:
    assert "ex:a" in rdfpush.serialize(rdfpush.parse(TURTLE), pretty=True)
    assert "u:a u:a u:a" in rdfpush.serialize([(A, A, A)], format="ttl", prefix={"u": "urn:"})


def test_a_path_is_replaced_only_on_success(tmp_path: Path) -> None:
    path = tmp_path / "a.nt.gz"
    rdfpush.serialize([(A, A, Literal("b"))], path)
    rdfpush.serialize(rdfpush.parse(path), path)
    quads = [Quad(A, A, A), Quad(A, A, A, A)]
    with pytest.raises(WriteError, match='format="trig".*merge_graphs=True') as caught:
        rdfpush.serialize(quads, path)
    assert (caught.value.code, caught.value.index) == ("inexpressible", 1)
    assert gzip.decompress(path.read_bytes()) == b'<urn:a> <urn:a> "b" .\n'
    assert list(tmp_path.iterdir()) == [path]
    rdfpush.serialize(quads, path, merge_graphs=True)
    assert list(rdfpush.parse(path)) == quads[:1] * 2


def test_what_would_break_the_syntax_is_refused() -> None:
    with pytest.raises(WriteError, match="not an IRI"):
        rdfpush.serialize([(A, A, NamedNode("urn:a> <urn:b"))])
    with pytest.raises(TypeError, match="subject"):
        rdfpush.serialize([("urn:a", A, A)])
    with pytest.raises(TypeError, match="three or four"):
        rdfpush.serialize([(A, A)])


def test_the_error_of_a_file_passes_through() -> None:
    (file := io.BytesIO()).close()
    with pytest.raises(ValueError, match="closed file"):
        rdfpush.serialize([(A, A, A)], file)


LINES = """file ::= line* ; line ::= v=[a-z]+ "\\n" @add (<urn:a>, <urn:a>, text(v)) ;"""


def test_a_grammar_writes(tmp_path: Path) -> None:
    path = tmp_path / "lines.ebnf"
    path.write_text(LINES)
    quads = list(rdfpush.parse(b"b\na\n", grammar=path))
    assert rdfpush.serialize(quads, grammar=path) == "b\na\n"
    with pytest.raises(TypeError, match="either"):
        rdfpush.serialize(quads, format="nt", grammar=path)
    with pytest.raises(rdfpush.ParseError, match="backwards"):
        rdfpush.serialize(quads, grammar=rdfpush.Grammar("f ::= '' @error 'no' ;"))


def test_what_a_grammar_cannot_express_is_raised_or_skipped() -> None:
    grammar = rdfpush.Grammar(LINES)
    triples = [(A, A, Literal(value)) for value in ["a", *"0123456789"]]
    with pytest.raises(WriteError, match="v in line does not match"):
        rdfpush.serialize(triples, grammar=grammar)
    triples.append((A, NamedNode("urn:b"), A))
    with pytest.warns(rdfpush.ParseWarning) as caught:
        assert rdfpush.serialize(triples, grammar=grammar, skip_errors=True) == "a\n"
    assert str(caught[0].message).startswith("statement 12: error[inexpressible]")
    assert str(caught[-1].message) == "1 more [inexpressible] not shown"


def test_a_grammar_warns_of_its_traps() -> None:
    with pytest.warns(rdfpush.ParseWarning, match="greentea"):
        rdfpush.Grammar("ignore s ; f ::= [a-z ]+ @add (f, rdfs:label, text(f)) ; s ::= ' ' ;")
