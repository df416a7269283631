"""JSON-LD's remote contexts, from local copies or by download."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from . import _native
from ._http import open_url

# A document could otherwise have us download for ever.
_MAX_DOWNLOADS = 100
_MAX_SIZE = 16 << 20
_TIMEOUT = 30
# The JSON-LD API asks for the profile.
_ACCEPT = (
    'application/ld+json;profile="http://www.w3.org/ns/json-ld#context", '
    "application/ld+json;q=0.9, application/json;q=0.8, */*;q=0.1"
)
# A link of RFC 8288: its target, and its parameters up to a comma that is not in quotes.
_HOW_TO_LOAD = "give a local copy with map={URL: PATH}, or download with fetch_contexts=True"
_LINK = re.compile(r'<([^<>]*)>((?:[^,"]|"(?:[^"\\]|\\.)*")*)')

Context = tuple[str, bytes] | str
"""The URL that led to a document and that document, or the reason that there is none."""


class Contexts:
    """Loads the contexts of one parse."""

    def __init__(
        self,
        copies: Mapping[str, str | os.PathLike[str]],
        may_fetch: bool,
        how_to_load: str = _HOW_TO_LOAD,
    ) -> None:
        # The last spelling of a URL wins, and that is to be the longest one with no fragment.
        urls = sorted(copies, key=lambda url: ("#" not in url, len(url)))
        self._copies = [(url, Path(copies[url])) for url in urls]
        self._may_fetch = may_fetch
        self._how_to_load = how_to_load
        self._downloads: dict[str, Context] = {}

    def load(self, url: str) -> Context:
        url = url.partition("#")[0]
        try:
            if path := _native.locate_context(self._copies, url):
                return url, path.read_bytes()
        except (OSError, ValueError) as error:
            return str(error)
        if not self._may_fetch:
            return self._how_to_load
        if url not in self._downloads:
            if len(self._downloads) == _MAX_DOWNLOADS:
                return f"one parse downloads at most {_MAX_DOWNLOADS} contexts; map it instead"
            self._downloads[url] = _fetch(url)
        return self._downloads[url]


def _alternate(headers: Iterable[str]) -> str | None:
    """The target of the first link to the same page in JSON-LD."""
    from email.message import Message

    for target, parameters in _LINK.findall(",".join(headers)):
        link = Message()
        link["Content-Type"] = "link" + parameters
        relations = str(link.get_param("rel", "")).lower().split()
        media_type = str(link.get_param("type", "")).partition(";")[0].strip().lower()
        # With an anchor, the link is about something other than this page.
        is_about_page = not link.get_param("anchor")
        if "alternate" in relations and media_type == "application/ld+json" and is_about_page:
            return str(target)
    return None


def _fetch(url: str, may_follow_link: bool = True) -> Context:
    # These take longer to import than the whole package.
    from http.client import HTTPException
    from urllib.parse import urljoin

    try:
        with open_url(url, {"Accept": _ACCEPT}, _TIMEOUT) as response:
            own_type = response.headers.get_content_type()
            is_json = own_type == "application/json" or own_type.endswith("+json")
            target = _alternate(response.headers.get_all("Link", []))
            if may_follow_link and not is_json and target is not None:
                return _fetch(urljoin(response.url, target), may_follow_link=False)
            document = response.read(_MAX_SIZE + 1)
            if len(document) > _MAX_SIZE:
                return f"it has more than {_MAX_SIZE} bytes; map it instead"
            return response.url, document
    except (OSError, ValueError, HTTPException) as error:
        return f"{error}; give a local copy with map={{URL: PATH}}"
