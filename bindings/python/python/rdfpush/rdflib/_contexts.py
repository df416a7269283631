"""Makes rdflib's JSON-LD plugins obey `map` and `fetch_contexts`, while we are calling them."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any
from urllib.error import URLError
from urllib.parse import urlsplit
from urllib.request import url2pathname

from .._contexts import Context, Contexts


class ContextError(URLError):
    """A context that cannot be had. It is a `URLError`, as when rdflib cannot reach one."""


class LocalContexts(Contexts):
    """With `fetch_contexts`, a document that was not downloaded may name a file as its context."""

    def __init__(self, options: Mapping[str, Any], is_download: bool = False) -> None:
        super().__init__(options.get("map") or {}, bool(options.get("fetch_contexts")))
        self._reads_files = self._may_fetch and not is_download

    def file(self, url: str) -> Path | None:
        """The file to read for `url`, unless that is mapped."""
        if self._reads_files and url.startswith("file:///") and isinstance(super().load(url), str):
            return Path(url2pathname(urlsplit(url).path))
        return None

    def load(self, url: str) -> Context:
        try:
            return (url, path.read_bytes()) if (path := self.file(url)) else super().load(url)
        except OSError as error:
            return str(error)

    def document(self, url: str) -> Any:
        if path := self.file(url):
            return json.loads(path.read_bytes())
        loaded = self.load(url)
        if isinstance(loaded, str):
            raise ContextError(f"the context {url} was not loaded: {loaded}")
        return json.loads(loaded[1])


_current: ContextVar[LocalContexts | None] = ContextVar("contexts", default=None)


@cache
def install() -> None:
    """rdflib has no hook for its loader, so we wrap the one function that it loads with."""
    from rdflib.plugins.shared.jsonld import context

    stock = vars(context)["source_to_json"]

    def source_to_json(source: Any, *args: Any, **keywords: Any) -> Any:
        if contexts := _current.get():
            return contexts.document(source), None
        return stock(source, *args, **keywords)

    vars(context)["source_to_json"] = source_to_json


@contextmanager
def loading_from(contexts: LocalContexts) -> Iterator[None]:
    token = _current.set(contexts)
    try:
        yield
    finally:
        _current.reset(token)
