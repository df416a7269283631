"""The W3C suites and the corpus through the plugin. They need RDFPUSH_W3C and RDFPUSH_CORPUS."""

import csv
import json
import os
from collections import Counter
from pathlib import Path

import pyoxigraph
import pytest
import rdflib
import rdfpush
from rdflib import RDF, XSD, BNode, Dataset, Graph, Literal, Namespace
from rdflib.collection import Collection

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
SUITES = {
    "n-triples": "ntriples",
    "n-quads": "nquads",
    "turtle": "turtle",
    "trig": "trig",
    "xml": "rdfxml",
}
W3C = Path(os.environ["RDFPUSH_W3C"], "rdf-tests/rdf/rdf11")
CORPUS = Path(os.environ["RDFPUSH_CORPUS"])
THEIRS = {"rdfxml": "xml", "turtle": "turtle", "ntriples": "nquads", "jsonld": "json-ld"}


def canonical(dataset: Dataset) -> set[str]:
    """rdflib's own test of isomorphism takes minutes on an ontology, and knows no datasets."""

    def term(node: object) -> object:
        if isinstance(node, BNode):
            return pyoxigraph.BlankNode(node.encode().hex())
        if isinstance(node, Literal):
            # In RDF 1.1, a tag's case does not count, and a simple literal is an xsd:string.
            tag, datatype = (node.language or "").lower(), str(node.datatype or XSD.string)
            return pyoxigraph.Literal(repr((str(node), tag, datatype)))
        return pyoxigraph.NamedNode("urn:" + node.encode().hex())

    quads = pyoxigraph.Dataset(
        pyoxigraph.Quad(*map(term, triple), term(graph.identifier))
        for graph in dataset.store.contexts()
        for triple in graph
    )
    quads.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, quads))


@pytest.mark.parametrize("suite", SUITES)
def test_w3c_suite(suite: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)
    folder, base = W3C / f"rdf-{suite}", f"https://w3c.github.io/rdf-tests/rdf/rdf11/rdf-{suite}/"
    manifest = Graph().parse(folder / "manifest.ttl", publicID=base + "manifest.ttl")
    failed, kinds = [], Counter()
    for test in Collection(manifest, next(manifest.objects(None, MF.entries))):
        action, result = manifest.value(test, MF.action), manifest.value(test, MF.result)
        is_negative = "Negative" in manifest.value(test, RDF.type)
        kinds[is_negative] += 1
        options = {"format": f"rdfpush-{SUITES[suite]}", "on_diagnostic": lambda _: None}
        try:
            ours = Dataset().parse(folder / action[len(base) :], publicID=action, **options)
        except rdfpush.ParseError:
            passes = is_negative
        else:
            passes = not is_negative
            if passes and result:
                expected = Dataset().parse(folder / result[len(base) :], format="nquads")
                passes = canonical(ours) == canonical(expected)
        if not passes:
            failed.append(str(action))
    print(f"{suite}: {kinds.total() - len(failed)} of {kinds.total()}")
    assert kinds[True] and kinds[False] and not failed


def sound_files() -> list[tuple[str, int]]:
    with open(CORPUS / "SOURCES.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    files = [(row["file"], int(row["statements"])) for row in rows if row["statements"].isdigit()]
    assert files
    return files


@pytest.mark.parametrize(("name", "count"), sound_files())
def test_corpus_file(name: str, count: int, monkeypatch: pytest.MonkeyPatch) -> None:
    copy = CORPUS / "jsonld/contexts/schemaorg.jsonld"

    def local_context(url: str, *_: object) -> tuple:
        assert url.rstrip("/") in ("http://schema.org", "https://schema.org")
        return json.loads(copy.read_bytes()), None

    monkeypatch.setattr("rdflib.plugins.shared.jsonld.context.source_to_json", local_context)
    copies = {"http://schema.org": copy, "https://schema.org": copy}
    path = CORPUS / name
    ours = canonical(
        Dataset().parse(path, format="rdfpush", map=copies, on_diagnostic=lambda _: None)
    )
    if path.suffix in (".svg", ".xmp"):
        # rdflib cannot find RDF inside other XML.
        assert len(ours) == count
        return
    theirs = canonical(Dataset().parse(path, format=THEIRS[path.parent.name]))
    assert (sorted(ours - theirs)[:3], sorted(theirs - ours)[:3]) == ([], [])
    assert ours
