"""The W3C suites and the corpus through the plugin. They need RDFPUSH_W3C and RDFPUSH_CORPUS."""

import csv
import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from xml.sax import SAXParseException

import pyoxigraph
import pytest
import rdflib
import rdfpush
from rdflib import RDF, XSD, BNode, Dataset, Graph, Literal, Namespace, URIRef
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


def key(term: object) -> object:
    """In RDF 1.1, a tag's case does not count, and a simple literal is an xsd:string."""
    if isinstance(term, Literal):
        return repr((str(term), (term.language or "").lower(), str(term.datatype or XSD.string)))
    return term if isinstance(term, BNode) else str(term)


def quads_of(dataset: Dataset) -> list[tuple]:
    return [(*triple, graph.identifier) for graph in dataset.store.contexts() for triple in graph]


def canonical(quads: Iterable[tuple]) -> set[object]:
    """rdflib's own test of isomorphism takes minutes on an ontology, and knows no datasets."""

    @cache
    def node(kind: type, text: str) -> object:
        name = text.encode().hex()
        return pyoxigraph.BlankNode(name) if kind is BNode else pyoxigraph.NamedNode(f"urn:{name}")

    ground, blank = set(), pyoxigraph.Dataset()
    for quad in quads:
        keys = tuple(map(key, quad))
        if BNode in map(type, keys):
            blank.add(pyoxigraph.Quad(*(node(type(it), str(it)) for it in keys)))
        else:
            ground.add(keys)
    blank.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return ground | {(str(quad),) for quad in blank}


@cache
def is_iri(text: str) -> bool:
    try:
        pyoxigraph.NamedNode(text)
    except ValueError:
        return False
    return True


def settled(quads: list[tuple], is_jsonld: bool) -> Iterator[tuple]:
    """What rdflib gives, without what the specs rule out."""
    for subject, predicate, object_, graph in quads:
        # JSON-LD API, 8.1.2 and 8.2.2: a statement with an IRI that is not well-formed is dropped.
        iris = (str(term) for term in (subject, predicate, object_) if type(term) is URIRef)
        if is_jsonld and not all(map(is_iri, iris)):
            continue
        # RDF 1.1 Concepts, 3.3: only a literal with a language tag has this datatype.
        if type(object_) is Literal and object_.datatype == RDF.langString:
            object_ = Literal(str(object_))
        yield subject, predicate, object_, graph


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
                passes = canonical(quads_of(ours)) == canonical(quads_of(expected))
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
    dataset = Dataset().parse(path, format="rdfpush", map=copies, on_diagnostic=lambda _: None)
    ours = canonical(quads_of(dataset))
    assert ours
    if path.suffix in (".svg", ".xmp"):
        # rdflib cannot find RDF inside other XML.
        assert len(ours) == count
        return
    syntax = THEIRS[path.parent.name]
    try:
        dataset = Dataset().parse(path, format=syntax)
    except SAXParseException:
        # Expat does not know every label of UTF-8.
        dataset = Dataset().parse(
            data=path.read_text("utf-8"), format=syntax, publicID=path.as_uri()
        )
    theirs = canonical(settled(quads_of(dataset), syntax == "json-ld"))
    assert (sorted(ours - theirs)[:3], sorted(theirs - ours)[:3]) == ([], [])
