"""rdflib's input sources as ours."""

import io
import json
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from rdflib import Graph
from rdflib.parser import InputSource, PythonInputSource, StringInputSource

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:")
_NOT_IN_IRIS = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_XML = re.compile(rb"(\xef\xbb\xbf)?\s*<([?!]|[\w:.-]+\s)|\xff\xfe|\xfe\xff")


class Input:
    """A binary file object over an `InputSource`. If `is_text`, it gives UTF-8."""

    def __init__(self, source: InputSource) -> None:
        self._stream: Any
        self._rest = b""
        self._head = b""
        if isinstance(source, PythonInputSource):
            self._stream = io.StringIO(json.dumps(source.data))
        elif isinstance(source, StringInputSource) and type(source.getByteStream()) is io.BytesIO:
            # Its characters are only a guess that the bytes are UTF-8.
            self._stream = source.getByteStream()
        else:
            self._stream = source.getCharacterStream() or source.getByteStream()
        self.is_text = isinstance(self._stream.read(0), str)
        name = source.getSystemId()
        self.name = name if isinstance(name, str) else ""
        if _SCHEME.match(self.name):
            self.name = urlsplit(self.name)._replace(query="", fragment="").geturl()

    def read(self, size: int) -> bytes:
        if not self._rest:
            chunk = self._stream.read(size)
            # The parser names the place of a lone surrogate.
            self._rest = chunk.encode(errors="surrogatepass") if self.is_text else chunk
            self._head = self._head or self._rest[:256]
        data, self._rest = self._rest[:size], self._rest[size:]
        return data

    def looks_like_xml(self) -> bool:
        return bool(_XML.match(self._head))


def base_of(source: InputSource, graph: Graph) -> str:
    """The `publicID`, or else where the source is, or else the current folder."""
    base, place = source.getPublicId(), source.getSystemId()
    if not base and isinstance(place, str):
        base = place if _SCHEME.match(place) else Path(place).absolute().as_uri()
    if not base or not _SCHEME.match(base):
        base = graph.absolutize(base or "")
    return _NOT_IN_IRIS.sub(lambda match: quote(match[0]), str(base).partition("#")[0])
