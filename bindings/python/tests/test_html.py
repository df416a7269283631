"""Web pages."""

from pathlib import Path

import pytest
import rdflib
import rdfpush

PAGE = """<html xmlns="http://www.w3.org/1999/xhtml"><p about="urn:s" property="urn:p">0</p>
<script type="application/ld+json">{"urn:p": "1"}</script></html>"""


@pytest.mark.parametrize("name", ["a.html", "a.xhtml"])
def test_a_page_gives_what_extract_asks_for(tmp_path: Path, name: str) -> None:
    path = tmp_path / name
    path.write_text(PAGE)
    assert len(list(rdfpush.parse(path))) == 2
    assert len(list(rdfpush.parse(path, extract="rdfa"))) == 1
    assert len(list(rdfpush.parse(path, extract="rdfa,jsonld"))) == 2


@pytest.mark.parametrize("syntax", ["rdfpush-html", "rdfpush-rdfa-xml"])
def test_rdflib_reads_a_page(syntax: str) -> None:
    graph = rdflib.Graph().parse(data=PAGE, format=syntax)
    assert sorted(map(str, graph.objects())) == ["0", "1"]


def test_a_page_cannot_be_written(tmp_path: Path) -> None:
    with pytest.raises(ValueError, match="not written"):
        rdfpush.serialize([], format="html")
    rdfpush.serialize([], tmp_path / "a.html")
    assert (tmp_path / "a.html").read_text() == ""
