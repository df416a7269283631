import asyncio
import gzip
import io
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import zipfile
from collections.abc import AsyncIterator
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest
import rdfpush
from rdfpush import BlankNode, Literal, NamedNode, ParseError, ParseWarning, Quad, Triple

S, P, G = NamedNode("urn:s"), NamedNode("urn:p"), NamedNode("urn:g")
TRIG = """@prefix u: <urn:> . u:s u:p "é", "b"@en--rtl, "1"^^u:g .
u:g { _:x u:p <<( u:s u:p "c"@de )>> }""".encode()
QUADS = [
    Quad(S, P, Literal("é")),
    Quad(S, P, Literal("b", language="en", direction="rtl")),
    Quad(S, P, Literal("1", G)),
    Quad(BlankNode("x"), P, Triple(S, P, Literal("c", language="de")), G),
]
LINE = b"<urn:s> <urn:p> <urn:g> .\n"


def test_every_kind_of_source(tmp_path: Path) -> None:
    path = tmp_path / "a.trig.gz"
    path.write_bytes(gzip.compress(TRIG))
    with gzip.open(path) as file:
        for source in path, str(path), TRIG, memoryview(TRIG), io.BytesIO(path.read_bytes()), file:
            quads = rdfpush.parse(source)
            assert list(quads) == QUADS
            assert quads.prefixes == {"u": "urn:"}


def test_archives_and_folders(tmp_path: Path) -> None:
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.nt", LINE)
        archive.writestr("b.txt", LINE * 2)
    with pytest.warns(ParseWarning, match="passed over 1 file: not RDF"):
        assert len(list(rdfpush.parse(tmp_path))) == 1
    with pytest.warns(ParseWarning, match="passed over 1 file: not chosen"):
        assert len(list(rdfpush.parse(tmp_path / "a.zip", include="*.txt"))) == 2


@pytest.mark.parametrize("jobs", [1, 2])
def test_more_iris_than_are_cached(jobs: int) -> None:
    data = "".join(f"<urn:{n}> <urn:p> _:b{n % 999} .\n" for n in range(30_000)).encode()
    found = [(s.value, o.value) for s, _, o, _ in rdfpush.parse(data, jobs=jobs)]
    assert found == [(f"urn:{n}", f"b{n % 999}") for n in range(30_000)]


def test_two_parses_generate_different_labels() -> None:
    data = b"[] <urn:p> 1 ."
    assert next(rdfpush.parse(data)) != next(rdfpush.parse(data))
    one, other = (next(rdfpush.parse(data, blank_node_scope=7)) for _ in range(2))
    assert one == other


def test_an_error_comes_after_the_quads_before_it() -> None:
    quads = rdfpush.parse(LINE + b"<urn:s> oops", "nt")
    assert next(quads) == Quad(S, P, G)
    with pytest.raises(ParseError, match=r"^<bytes>:2:9: error\[") as caught:
        next(quads)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column, error.byte, error.severity) == (2, 9, 34, "fatal")
    assert list(quads) == []


RECORDS = b"""<a xmlns='urn:a'><b><r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>
<c r:about='urn:s'/></r:RDF></b></a>"""


@pytest.mark.parametrize(
    ("data", "options", "keyword", "value"),
    [
        (b"<a> <urn:p> 1 .", {"format": "ttl"}, "base=", "http://example.org/"),
        (b"@prefix : <urn:> . :s :p 1 .", {"format": "nt"}, 'format="trig"', "trig"),
        (b"<urn:s> <urn:p> <urn:a%> .", {}, "lenient=True", True),
        (b"<urn:s> <urn:p> (((1))) .", {"max_depth": 2}, "max_depth=", 9),
        (RECORDS, {}, "embedded=True", True),
    ],
)
def test_hints_name_keywords_that_help(
    data: bytes, options: dict, keyword: str, value: object
) -> None:
    with pytest.raises(ParseError) as caught:
        list(rdfpush.parse(data, **options))
    assert keyword in caught.value.hint and "--" not in caught.value.hint
    options = {**options, keyword.partition("=")[0]: value}
    assert list(rdfpush.parse(data, **options, on_diagnostic=lambda _: None))


def test_skipped_faults_are_summed_up_or_handed_over() -> None:
    data = (b"oops\n" + LINE) * 25
    with pytest.warns(ParseWarning) as caught:
        assert len(list(rdfpush.parse(data, "nt", skip_errors=True))) == 25
    assert [w.message.error.line for w in caught[:-1]] == list(range(1, 20, 2))
    assert re.match(r"25 errors, 0 warnings: 15 more \[", str(caught[-1].message))
    assert caught[0].filename == __file__
    with pytest.warns(ParseWarning) as caught:
        list(rdfpush.parse(data, "nt", skip_errors=True, max_reports=0))
    assert len(caught) == 25
    faults = []
    list(rdfpush.parse(data, "nt", skip_errors=True, on_diagnostic=faults.append))
    assert [fault.severity for fault in faults] == ["skipped"] * 25


def test_wrong_calls_fail_at_once(tmp_path: Path) -> None:
    for call in rdfpush.parse, rdfpush.read_arrow:
        with pytest.raises(FileNotFoundError):
            call(tmp_path / "missing.ttl")
        with pytest.raises(TypeError, match="lenent"):
            call(b"", lenent=True)
        with pytest.raises(TypeError, match="max_depth"):
            call(b"", max_depth=-1)
        with pytest.raises(ValueError, match="turtle"):
            call(b"", "n4")
        with pytest.raises(ValueError, match="IRI"):
            call(b"", base="relative")


def test_exceptions_of_files_and_callbacks_pass_through() -> None:
    class Broken:
        def read(self, _: int) -> bytes:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        list(rdfpush.parse(Broken()))
    with pytest.raises(ZeroDivisionError):
        list(rdfpush.parse(b"oops\n", "nt", skip_errors=True, on_diagnostic=lambda _: 1 / 0))
    with pytest.raises(TypeError, match="binary"):
        list(rdfpush.parse(io.StringIO("")))


def test_a_pipe_yields_as_it_comes_and_hears_ctrl_c(tmp_path: Path) -> None:
    os.mkfifo(path := tmp_path / "a.nt")
    # A shell that runs a job in the background has it ignore the signal.
    script = f"""import rdfpush, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
for quad in rdfpush.parse({str(path)!r}): print(quad, flush=True)"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    child = subprocess.Popen([sys.executable, "-c", script], **pipes)
    with open(path, "wb", buffering=0) as pipe:
        pipe.write(LINE * 40)
        assert child.stdout.readline() == LINE
        child.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]


def test_other_threads_run_during_a_parse() -> None:
    parser, data, state, seen = rdfpush.Parser("nt"), LINE * 200_000, ["before"], set()

    def watch() -> None:
        while state[0] != "after":
            seen.add(state[0])
            threading.Event().wait(0.0005)

    # With so long an interval, the other thread runs only if the GIL is given up.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    thread = threading.Thread(target=watch)
    thread.start()
    try:
        state[0] = "feed"
        parser.feed(data)
        state[0] = "parse"
        assert sum(1 for _ in rdfpush.parse(data)) == 200_000
    finally:
        state[0] = "after"
        sys.setswitchinterval(interval)
        thread.join()
    assert seen >= {"feed", "parse"}


def test_a_parser_takes_any_chunks() -> None:
    parser, quads = rdfpush.Parser(), []
    for byte in TRIG:
        parser.feed(bytes([byte]))
        quads += parser.quads()
    parser.finish()
    assert quads + parser.quads() == QUADS


def test_async_streams_and_iterables() -> None:
    async def chunks() -> AsyncIterator[bytes]:
        yield TRIG[:40]
        yield TRIG[40:] + b" } "

    async def main() -> None:
        stream = asyncio.StreamReader(limit=8)
        stream.feed_data(TRIG)
        stream.feed_eof()
        assert [quad async for quad in rdfpush.parse_async(stream)] == QUADS
        found = []
        with pytest.raises(ParseError):
            async for quad in rdfpush.parse_async(chunks(), "trig"):
                found.append(quad)
        assert found == QUADS

    asyncio.run(main())


@pytest.mark.parametrize(
    ("url", "mapped", "name"),
    [
        ("http://example.org/c", "http://example.org/c#", "c.json"),
        ("http://example.org/c#a", "http://example.org/c#b", "c.json"),
        ("http://example.org/c//", "http://example.org/c", "c.json"),
        ("http://example.org/c.json", "http://example.org//", ""),
        ("http://example.org/%2e/c.json", "http://example.org", ""),
        ("http://schema.org", "https://schema.org/", "c.json"),
        ("https://schema.org/c.json", "http://schema.org/", ""),
    ],
)
def test_a_mapped_context_is_found_once_it_is_needed(
    tmp_path: Path, url: str, mapped: str, name: str
) -> None:
    folder = tmp_path / "later"
    parser = rdfpush.Parser("jsonld", map={mapped: folder / name, "urn:unused": tmp_path / "none"})
    folder.mkdir()
    (folder / "c.json").write_text('{"@context": {"@vocab": "urn:"}}')
    parser.feed(json.dumps({"@context": url, "@id": "urn:s", "p": "é"}).encode())
    parser.finish()
    assert parser.quads() == QUADS[:1]


def test_remote_contexts(tmp_path: Path) -> None:
    (path := tmp_path / "c.json").write_text('{"@context": {"@vocab": "urn:"}}')
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    root = f"http://127.0.0.1:{server.server_port}/"

    def read(url: str, **options: object) -> list[Quad]:
        document = json.dumps({"@context": url, "@id": "urn:s", "p": "é"})
        return list(rdfpush.parse(document.encode(), "jsonld", **options))

    try:
        with pytest.raises(ParseError, match="map=.*fetch_contexts=True"):
            read(root + "c.json")
        assert read(root + "c.json", fetch_contexts=True) == QUADS[:1]
        with pytest.raises(ParseError, match="404"):
            read(root + "missing.json", fetch_contexts=True)
    finally:
        server.shutdown()
        server.server_close()
    assert read(root + "c.json", map={root + "c.json": path}) == QUADS[:1]
    assert read(root + "c.json", map={root: tmp_path}) == QUADS[:1]
    with pytest.raises(ParseError, match="leads out"):
        read(f"{root}%2e%2e/{tmp_path.name}/c.json", map={root: tmp_path})
    with pytest.raises(ParseError, match="unknown url type"):
        read(path.as_uri(), fetch_contexts=True)
    parser = rdfpush.Parser("jsonld", expand_context=root + "c.json", map={root: tmp_path})
    parser.feed('{"@id": "urn:s", "p": "é"}'.encode())
    parser.finish()
    assert parser.quads() == QUADS[:1]


def test_grammars(tmp_path: Path) -> None:
    text = 'file ::= word* ; word ::= name "\\n" @add (<urn:s>, <urn:p>, text(name)) ; name ::= [^\\n]+ ;'
    (path := tmp_path / "words.ebnf").write_text(text)
    for grammar in path, pickle.loads(pickle.dumps(rdfpush.Grammar(text))):
        assert list(rdfpush.parse("é\n".encode(), grammar=grammar)) == QUADS[:1]
    with pytest.raises(ParseError, match="invalid-grammar"):
        rdfpush.Grammar("file ::= missing ;")
