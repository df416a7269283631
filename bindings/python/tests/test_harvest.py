"""From a folder of records to parts."""

import gzip

import pytest
import rdfpush


@pytest.fixture
def records(tmp_path):
    folder = tmp_path / "records"
    folder.mkdir()
    for n in range(20):
        (folder / f"{n:02}.ttl").write_text(f"<urn:r{n}> <urn:by> [ <urn:name> 'Ana' ] .")
    (folder / "05.ttl").write_text("<urn:r5> <urn:by> 'lost' . <urn:r5> <urn")
    return folder


def test_a_bad_document_is_left_out_whole(records):
    with pytest.warns(rdfpush.ParseWarning, match="05.ttl.*left out"):
        quads = list(rdfpush.parse(records, skip_bad_documents=True, graph_per_document=True))
    assert len(quads) == 38
    assert len({quad.graph_name for quad in quads}) == 19


def test_parts_are_bounded_and_share_no_blank_node(records, tmp_path):
    pattern = tmp_path / "part-{n}.nq.gz"
    with pytest.raises(rdfpush.ParseError):
        rdfpush.split(records, pattern, 400)
    assert [path.name for path in tmp_path.iterdir()] == ["records"]
    with pytest.warns(rdfpush.ParseWarning):
        rdfpush.split(records, pattern, 400, to_graph="urn:g", skip_bad_documents=True)
    parts = [gzip.decompress(path.read_bytes()) for path in sorted(tmp_path.glob("part-*"))]
    assert len(parts) > 1
    assert all(len(part) <= 400 and part.count(b"urn:by") == part.count(b"Ana") for part in parts)
    assert b"".join(parts).count(b"<urn:g> .") == 38


def test_subjects_can_be_named_by_id():
    quads = rdfpush.parse(b"<http://example.org/m#_a> <urn:p:q> 1 .", "turtle")
    text = rdfpush.serialize(quads, None, "rdfxml", rdf_id=True, relative_to="http://example.org/m")
    assert 'rdf:ID="_a"' in text


def test_every_bad_document_is_named(tmp_path):
    for n in range(13):
        (tmp_path / f"{n}.nt").write_text("oops" if n else "<urn:s> <urn:p> <urn:o> .")
    with pytest.warns(rdfpush.ParseWarning) as warnings:
        assert len(list(rdfpush.parse(tmp_path, skip_bad_documents=True))) == 1
    assert len({warning.message.error.input_name for warning in warnings}) == 12


def test_parts_and_sorted_text_take_prefixes_and_a_context(tmp_path):
    source = b"<urn:e:s> <urn:e:p> <urn:e:o> ."
    assert "e:s e:p e:o" in rdfpush.sort(source, to="turtle", prefix={"e": "urn:e:"})
    rdfpush.split(source, tmp_path / "{n}.jsonld", 999, to_context={"key": "urn:e:p"})
    assert (tmp_path / "00001.jsonld").read_text().count('"key"') == 2


def test_a_string_in_the_wrong_place_gets_a_hint():
    with pytest.raises(FileNotFoundError, match="url="):
        list(rdfpush.parse("https://example.org/a.ttl"))
    with pytest.raises(TypeError, match=r"parse\(path\)"):
        rdfpush.serialize("a.ttl")
