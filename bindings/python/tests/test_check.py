"""The lints."""

import pytest
import rdfpush

TYPO = b"""PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
<urn:kettle> <http://www.w3.org/2000/01/rdf-schema#lable> "two"^^xsd:integer .
PREFIX xsd: <urn:other>
"""


def test_findings_have_a_code_a_place_and_a_mend():
    found = rdfpush.check(TYPO, "turtle")
    assert [(it.code, it.line, it.severity) for it in found] == [
        ("unknown-term", 2, "warning"),
        ("ill-typed-literal", 2, "warning"),
        ("redefined-prefix", 3, "warning"),
    ]
    assert found[0].hint == "did you mean rdfs:label?"


def test_a_kind_can_be_allowed():
    found = rdfpush.check(TYPO, "turtle", allow=["unknown-term", "redefined-prefix"])
    assert [it.code for it in found] == ["ill-typed-literal"]
    with pytest.raises(ValueError, match="not a code"):
        rdfpush.check(TYPO, "turtle", allow="unknown")


def test_a_repository_is_read_to_its_end(tmp_path):
    (tmp_path / "a.jsonld").write_text('{"@id": ')
    (tmp_path / "b.ttl").write_text("# To come.")
    (tmp_path / "package.json").write_text('{"name": "kettle"}')
    found = rdfpush.check(tmp_path)
    assert [(it.input_name, it.severity) for it in found] == [
        (str(tmp_path / "a.jsonld"), "fatal"),
        (str(tmp_path / "b.ttl"), "warning"),
    ]
