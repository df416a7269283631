"""`fetch_contexts`, against a server of the test's own, on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import rdfpush

LINKS = Path(__file__).parents[3] / "tests/cli/links.tsv"
ROWS = [line.split("\t") for line in LINKS.read_text().splitlines()[1:]]


@pytest.mark.parametrize(("media_type", "link", "expected"), ROWS)
def test_an_alternate_is_followed_just_where_the_headers_say_so(
    media_type, link, expected, monkeypatch
):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            assert 'profile="http://www.w3.org/ns/json-ld#context"' in self.headers["Accept"]
            self.send_response(200)
            self.send_header("Content-Type", media_type)
            self.send_header("Link", link)
            self.end_headers()
            self.wfile.write(json.dumps({"@context": {"p": f"urn:{self.path[1:]}"}}).encode())

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        document = json.dumps({"@context": f"http://127.0.0.1:{server.server_port}/own", "p": "v"})
        try:
            [quad] = rdfpush.parse(document.encode(), "jsonld", fetch_contexts=True)
        finally:
            server.shutdown()
    assert quad.predicate.value == f"urn:{expected}"
