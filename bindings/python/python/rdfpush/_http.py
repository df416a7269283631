"""The only code that touches the network."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from http.client import HTTPResponse

_ACCEPT = (
    "application/n-quads, application/trig, text/turtle, application/n-triples, "
    "application/rdf+xml;q=0.9, application/ld+json;q=0.8, text/html;q=0.3, "
    "application/xhtml+xml;q=0.3, */*;q=0.1"
)
_IN_URL = "!#$%&'()*+,/:;=?@[]~"

NativeDownload = tuple[str, str, str, Callable[[int], bytes]]


def open_url(url: str, headers: dict[str, str], timeout: float) -> HTTPResponse:
    """Follows redirects, and raises `HTTPError` for a status that is no success."""
    # This takes longer to import than the whole package.
    from urllib import request

    # With no handler for other schemes, neither a document nor a redirect can name a local file.
    opener = request.OpenerDirector()
    for handler in (
        request.ProxyHandler(),
        request.UnknownHandler(),
        request.HTTPHandler(),
        request.HTTPSHandler(),
        request.HTTPRedirectHandler(),
        request.HTTPDefaultErrorHandler(),
        request.HTTPErrorProcessor(),
    ):
        opener.add_handler(handler)
    response: HTTPResponse = opener.open(request.Request(url, headers=headers), timeout=timeout)
    return response


def download(url: str, timeout: float) -> NativeDownload:
    """Sends the request. The body is read as it is parsed."""
    from http.client import HTTPException, IncompleteRead
    from urllib.parse import quote

    if not url.lower().startswith(("http://", "https://")):
        raise ValueError(f"url must start with http:// or https://, not {url!r}")
    requested = quote(url, safe=_IN_URL)
    try:
        response = open_url(requested, {"Accept": _ACCEPT, "Accept-Encoding": "gzip"}, timeout)
    except HTTPException as error:
        raise OSError(f"cannot download {url}: {error!r}") from error
    coding = response.headers.get("Content-Encoding", "").strip().lower()
    if coding in ("br", "compress", "deflate"):
        response.close()
        raise OSError(f"{url} is compressed with {coding}, which was not asked for")

    def read(size: int) -> bytes:
        try:
            chunk = response.read1(size)
        except (IncompleteRead, ConnectionResetError) as error:
            raise EOFError from error
        # `read1` does not compare the body with its promised length.
        if not chunk and response.length:
            raise EOFError
        return chunk

    base = url.replace(" ", "%20") if response.url == requested else response.url
    return url, base, response.headers.get("Content-Type", ""), read
