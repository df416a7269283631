"""JSON-LD's remote contexts, from local copies or by download."""

import os
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote

# A document could otherwise have us download for ever.
_MAX_DOWNLOADS = 100
_MAX_SIZE = 16 << 20
_TIMEOUT = 30

Context = tuple[str, bytes] | str
"""The URL that led to a document and that document, or the reason that there is none."""


class Contexts:
    """Loads the contexts of one parse."""

    def __init__(self, copies: Mapping[str, str | os.PathLike[str]], may_fetch: bool) -> None:
        self._copies = {url: Path(path) for url, path in copies.items()}
        self._may_fetch = may_fetch
        self._downloads: dict[str, Context] = {}

    def load(self, url: str) -> Context:
        url = url.partition("#")[0]
        try:
            if path := self._locate(url):
                return url, path.read_bytes()
        except (OSError, ValueError) as error:
            return str(error)
        if not self._may_fetch:
            return "give a local copy with map={URL: PATH}, or download with fetch_contexts=True"
        if url not in self._downloads:
            if len(self._downloads) == _MAX_DOWNLOADS:
                return f"one parse downloads at most {_MAX_DOWNLOADS} contexts; use map="
            self._downloads[url] = _fetch(url)
        return self._downloads[url]

    def _locate(self, url: str) -> Path | None:
        for start in sorted(self._copies, key=len, reverse=True):
            path = self._copies[start]
            if url.rstrip("/") == start.rstrip("/") and not path.is_dir():
                return path
            folder = start.rstrip("/") + "/"
            if url.startswith(folder) and path.is_dir():
                rest = Path(unquote(url[len(folder) :]))
                if rest.anchor or ".." in rest.parts:
                    raise ValueError("its path leads out of the mapped folder")
                return path / rest
        return None


def _fetch(url: str, may_follow_link: bool = True) -> Context:
    # These take longer to import than the whole package.
    from http.client import HTTPException
    from urllib import request
    from urllib.parse import urljoin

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
    headers = {"Accept": "application/ld+json, application/json;q=0.9"}
    try:
        with opener.open(request.Request(url, headers=headers), timeout=_TIMEOUT) as response:
            if may_follow_link and not response.headers.get_content_type().endswith("json"):
                for link in ",".join(response.headers.get_all("Link", [])).split("<")[1:]:
                    target, _, parameters = link.partition(">")
                    if "alternate" in parameters and "application/ld+json" in parameters:
                        return _fetch(urljoin(response.url, target), may_follow_link=False)
            document = response.read(_MAX_SIZE + 1)
            if len(document) > _MAX_SIZE:
                return f"it has more than {_MAX_SIZE} bytes; use map="
            return response.url, document
    except (OSError, ValueError, HTTPException) as error:
        return f"{error}; give a local copy with map={{URL: PATH}}"
