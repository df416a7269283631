"""JSON-LD in the user's context."""

import json
from pathlib import Path

import pytest
import rdfpush
from rdfpush import Literal, NamedNode, ParseWarning

TRIPLES = [(NamedNode("urn:kettle"), NamedNode("urn:e:colour"), Literal("blue"))]
CONTEXT = {"hue": "urn:e:colour"}
URL = "https://example.org/terms"


def test_a_dict_or_a_file_is_embedded(tmp_path: Path) -> None:
    path = tmp_path / "context.jsonld"
    path.write_text(json.dumps({"@context": CONTEXT}))
    expected = {"@context": CONTEXT, "@id": "urn:kettle", "hue": "blue"}
    assert json.loads(rdfpush.serialize(TRIPLES, to_context=CONTEXT)) == expected
    assert json.loads(rdfpush.serialize(TRIPLES, to_context=path, pretty=True)) == expected


def test_a_url_is_loaded_and_written_as_it_is(tmp_path: Path) -> None:
    path = tmp_path / "context.jsonld"
    path.write_text(json.dumps({"@context": CONTEXT}))
    with pytest.raises(ValueError, match="map="):
        rdfpush.serialize(TRIPLES, to_context=URL)
    text = rdfpush.serialize(TRIPLES, to_context=URL, map={URL: path})
    assert json.loads(text) == {"@context": URL, "@id": "urn:kettle", "hue": "blue"}


def test_another_syntax_warns() -> None:
    with pytest.warns(ParseWarning, match="to_context applies only to JSON-LD"):
        text = rdfpush.serialize(TRIPLES, format="ntriples", to_context=CONTEXT)
    assert text == '<urn:kettle> <urn:e:colour> "blue" .\n'
