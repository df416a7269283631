"""URLs, against a server of the test's own."""

import gzip
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.error import HTTPError

import pytest
import rdfpush

TURTLE = b"<#kettle> <urn:name> 'caf\xc3\xa9' .\n"
LINE = b"<urn:s> <urn:p> <urn:o> .\n"
CHUNK = b"%x\r\n%s\r\n" % (len(LINE), LINE)
ANSWERS = {
    "/moved": (302, {"Location": "/a/data?v=1"}, b""),
    "/loop": (302, {"Location": "/loop"}, b""),
    "/local": (302, {"Location": "file:///data.ttl"}, b""),
    "/a/data?v=1": (200, {"Content-Type": "text/turtle"}, TURTLE),
    "/latin": (200, {"Content-Type": "text/turtle; charset=latin1"}, TURTLE.decode().encode("l1")),
    "/a.ttl": (200, {"Content-Encoding": "gzip"}, gzip.compress(TURTLE)),
    "/wrong": (200, {"Content-Type": "application/rdf+xml"}, TURTLE),
    "/chunks.nt": (200, {"Transfer-Encoding": "chunked"}, CHUNK * 2 + b"0\r\n\r\n"),
    "/cut-chunks.nt": (200, {"Transfer-Encoding": "chunked"}, CHUNK),
    "/cut.nt": (200, {"Content-Length": "999"}, LINE),
    "/stall.nt": (200, {"Content-Length": "999"}, LINE),
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        assert "text/turtle" in self.headers["Accept"]
        status, headers, body = ANSWERS.get(self.path, (404, {}, LINE))
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
        if self.path == "/stall.nt":
            self.rfile.read(1)

    def log_message(self, *_):
        pass


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.block_on_close = False
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize(
    ("path", "base"), [("/moved", "/a/data?v=1"), ("/latin", "/latin"), ("/a.ttl", "/a.ttl")]
)
def test_the_server_says_what_a_document_is(site, path, base):
    [quad] = rdfpush.parse(url=site + path)
    assert (quad.subject.value, quad.object.value) == (f"{site}{base}#kettle", "café")


def test_other_functions_take_a_url(site):
    assert rdfpush.query("ASK { ?s ?p ?o }", url=f"{site}/chunks.nt") is True
    assert rdfpush.check(url=f"{site}/wrong") != []
    assert rdfpush.check(url=f"{site}/wrong", format="turtle") == []
    with pytest.raises(FileNotFoundError):
        rdfpush.parse(f"{site}/a.ttl")
    with pytest.raises(ValueError, match="http"):
        rdfpush.parse(url="file:///data.ttl")


@pytest.mark.parametrize(("path", "status"), [("/none", 404), ("/loop", 302), ("/local", 302)])
def test_the_body_of_a_failure_is_not_parsed(site, path, status):
    with pytest.raises(HTTPError, match=str(status)):
        rdfpush.parse(url=site + path)


@pytest.mark.parametrize(
    ("path", "error"),
    [
        ("/cut.nt", rdfpush.ParseError),
        ("/cut-chunks.nt", rdfpush.ParseError),
        ("/stall.nt", OSError),
    ],
)
def test_a_download_that_breaks_off_fails_after_its_statements(site, path, error):
    quads = rdfpush.parse(url=site + path, timeout=1)
    assert next(quads).subject.value == "urn:s"
    with pytest.raises(error):
        next(quads)
