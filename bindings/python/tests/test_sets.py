"""Sorting, the canonical form and the difference. The corpus needs RDFPUSH_CORPUS."""

import gzip
import io
import itertools
import math
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import pyoxigraph
import pytest
import rdfpush
from pyoxigraph import CanonicalizationAlgorithm, RdfFormat
from rdfpush import Change, Literal, NamedNode, ParseError, ParseWarning, Quad, WriteError
from test_conformance import CORPUS, sound_files

S, P = NamedNode("urn:s"), NamedNode("urn:p")
LINES = [f'<urn:{n % 997}> <urn:p> "{n}" .\n' for n in range(20_000)]
NAMED = b"<urn:s> <urn:p> <urn:o> <urn:g> ."
THEIRS = {
    "sha256": CanonicalizationAlgorithm.RDFC_1_0_SHA_256,
    "sha384": CanonicalizationAlgorithm.RDFC_1_0_SHA_384,
}
# A build for tests is slow, so larger files are left out unless this is raised.
MAX_STATEMENTS = int(os.environ.get("RDFPUSH_MAX_STATEMENTS", "2500"))


def shuffled(lines: list[str]) -> bytes:
    return "".join(random.Random(1).sample(lines, len(lines))).encode()


def clique(size: int) -> bytes:
    pairs = itertools.permutations(range(size), 2)
    return "".join(f"_:n{a} <urn:p> _:n{b} .\n" for a, b in pairs).encode()


def rings(*sizes: int) -> bytes:
    return "".join(
        f"_:r{ring}n{n} <urn:p> _:r{ring}n{(n + 1) % size} .\n"
        for ring, size in enumerate(sizes)
        for n in range(size)
    ).encode()


def by_pyoxigraph(nquads: str, algorithm: str) -> str:
    dataset = pyoxigraph.Dataset(pyoxigraph.parse(nquads, RdfFormat.N_QUADS, lenient=True))
    dataset.canonicalize(THEIRS[algorithm])
    return "".join(sorted(f"{quad} .\n" for quad in dataset))


@pytest.mark.parametrize("jobs", [1, 2])
def test_sort_beyond_memory(jobs: int, tmp_path: Path) -> None:
    (path := tmp_path / "a.nt.gz").write_bytes(gzip.compress(shuffled(LINES * 2), 0))
    (folder := tmp_path / "temp").mkdir()
    rdfpush.sort(path, path, memory=100_000, temp_dir=folder, jobs=jobs)
    assert gzip.decompress(path.read_bytes()).decode() == "".join(sorted(LINES))
    assert not list(folder.iterdir())


def test_every_kind_of_dataset() -> None:
    data = b"<urn:s> <urn:p> 'b', 'a', 'b' ."
    expected = '<urn:s> <urn:p> "a" .\n<urn:s> <urn:p> "b" .\n'
    kinds = [
        lambda: data,
        lambda: io.BytesIO(data),
        lambda: rdfpush.parse(data),
        lambda: rdfpush.read_arrow(data),
        lambda: [(S, P, Literal(text)) for text in "bab"],
    ]
    for dataset in kinds:
        assert rdfpush.sort(dataset()) == rdfpush.canonicalize(dataset()) == expected
        assert not rdfpush.diff(dataset(), expected.encode(), "turtle")
    assert rdfpush.sort([]) == rdfpush.canonicalize([]) == ""


def test_sorted_turtle_has_the_prefixes_and_the_same_labels_each_time(tmp_path: Path) -> None:
    data = b"@prefix ex: <http://example.org/> . ex:b ex:p [] . ex:a ex:p 1 . ex:b ex:o 2 ."
    text = rdfpush.sort(data, to="turtle")
    assert text.count("@prefix ex:") == text.count("ex:b") == 1
    assert not rdfpush.diff(data, text.encode())
    rdfpush.sort(data, path := tmp_path / "a.ttl")
    assert path.read_text() == text
    assert "ex:a ex:p" in rdfpush.sort(rdfpush.parse(data), to="turtle")


def test_hints_name_the_keywords_of_sort() -> None:
    for dataset in NAMED, list(rdfpush.parse(NAMED)):
        with pytest.raises(WriteError, match='to="trig".*merge_graphs=True'):
            rdfpush.sort(dataset, to="nt")
        assert rdfpush.sort(dataset, to="nt", merge_graphs=True) == "<urn:s> <urn:p> <urn:o> .\n"
        with pytest.warns(ParseWarning, match='to="trig"'):
            assert rdfpush.sort(dataset, to="nt", skip_errors=True) == ""
    with pytest.raises(WriteError, match='format="trig"'):
        rdfpush.serialize(rdfpush.parse(NAMED), format="nt")


def test_wrong_options(tmp_path: Path) -> None:
    with pytest.raises(FileNotFoundError):
        rdfpush.sort(NAMED, temp_dir=tmp_path / "missing")
    with pytest.raises(ValueError, match="one of sha256, sha384"):
        rdfpush.canonicalize(NAMED, algorithm="md5")
    with pytest.raises(ValueError, match="^to must be"):
        rdfpush.sort(NAMED, to="html")
    for dataset in NAMED, []:
        with pytest.raises(TypeError, match="no option .pretty"):
            rdfpush.sort(dataset, pretty=True)


def test_the_systems_temporary_folder_is_the_default(tmp_path, monkeypatch) -> None:
    monkeypatch.setenv("TMPDIR", str(tmp_path / "missing"))
    for dataset in shuffled(LINES), rdfpush.parse(shuffled(LINES)):
        with pytest.raises(FileNotFoundError, match="temporary folder.*missing"):
            rdfpush.sort(dataset, memory=100_000)
    with pytest.raises(FileNotFoundError):
        rdfpush.diff(shuffled(LINES), NAMED, memory=100_000, jobs=2)


def test_a_fault_gives_no_partial_result(tmp_path: Path) -> None:
    faulty = shuffled(LINES) + b"oops\n"
    (path := tmp_path / "old.nq").write_text("old")
    file = io.BytesIO()
    for dataset in lambda: faulty, lambda: rdfpush.parse(faulty):
        for destination in path, file:
            with pytest.raises(ParseError):
                rdfpush.canonicalize(dataset(), destination)
        with pytest.raises(ParseError):
            rdfpush.diff(NAMED, dataset())
    for jobs in 1, 2:
        with pytest.raises(WriteError, match="named graph"):
            rdfpush.canonicalize(shuffled(LINES) + NAMED, file, to="nt", jobs=jobs)
    assert (path.read_text(), file.getvalue()) == ("old", b"")
    with pytest.raises(ValueError, match="only a part"):
        rdfpush.canonicalize(faulty, skip_errors=True)
    with pytest.raises(ValueError, match="only a part"):
        rdfpush.diff(faulty, faulty, skip_errors=True)


def test_changes() -> None:
    old = b"<urn:s> <urn:p> 'a', 'b', [ <urn:p> 1 ] ."
    new = b"_:x <urn:p> 1 . <urn:s> <urn:p> _:x, 'c', 'b' ."
    changes = rdfpush.diff(old, new)
    assert changes
    removed, added = changes
    assert changes
    assert removed == Change(False, Quad(S, P, Literal("a")))
    assert [str(removed), str(added)] == ['- <urn:s> <urn:p> "a" .', '+ <urn:s> <urn:p> "c" .']
    assert rdfpush.diff(rings(3, 3), rings(6))
    assert not rdfpush.diff(rings(3, 4), rings(4, 3))
    assert not rdfpush.diff(NAMED, b"<urn:s> <urn:p> <urn:o> .", merge_graphs=True)


def test_many_changes_beyond_memory() -> None:
    old, new = shuffled(LINES[:15_000]), shuffled(LINES[5_000:])
    signs = {line: "-" for line in LINES[:5_000]} | {line: "+" for line in LINES[15_000:]}
    changes = rdfpush.diff(old, new, memory=200_000, jobs=2)
    assert [f"{it}\n" for it in changes] == [f"{signs[it]} {it}" for it in sorted(signs)]
    with rdfpush.diff(old, new) as changes:
        assert next(changes)
    assert not list(changes)


def test_limits() -> None:
    with pytest.raises(WriteError, match="max_canonical_work=") as raised:
        rdfpush.canonicalize(clique(14), max_canonical_work=1000)
    assert raised.value.code == "limit-exceeded"
    with pytest.raises(WriteError, match="max_kept_size="):
        rdfpush.canonicalize(clique(14), max_kept_size=100)
    text = rdfpush.canonicalize(clique(4), max_canonical_work=math.inf, memory=math.inf)
    assert text == by_pyoxigraph(clique(4).decode(), "sha256")


def test_pretty_text_that_is_not_stable_has_a_warning() -> None:
    quads = list(rdfpush.parse(clique(14)))
    with pytest.warns(ParseWarning, match="warning.unstable-output.*max_canonical_work="):
        text = rdfpush.serialize(quads, pretty=True, max_canonical_work=0)
    assert len(list(rdfpush.parse(text.encode()))) == len(quads)


def test_ctrl_c_ends_a_long_search() -> None:
    script = f"""import math, rdfpush, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
def quads():
    yield from rdfpush.parse({clique(14)!r})
    print(flush=True)
rdfpush.canonicalize(quads(), max_canonical_work=math.inf)"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


@pytest.mark.parametrize("name", [name for name, count in sound_files() if count <= MAX_STATEMENTS])
def test_the_canonical_form_is_pyoxigraphs(name: str) -> None:
    copy = CORPUS / "jsonld/contexts/schemaorg.jsonld"
    options = {"map": {"https://schema.org": copy}, "on_diagnostic": lambda _: None}
    nquads = rdfpush.serialize(rdfpush.parse(CORPUS / name, **options))
    for algorithm in THEIRS if "_:" in nquads else ["sha256"]:
        ours = rdfpush.canonicalize(CORPUS / name, algorithm=algorithm, **options)
        assert ours.split("\n") == by_pyoxigraph(nquads, algorithm).split("\n")
