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
