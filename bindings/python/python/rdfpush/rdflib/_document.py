"""An input source that can be read more than once."""

import copy
import io
import json
import re
from contextlib import suppress
from functools import cached_property
from typing import Any

from rdflib.parser import InputSource, PythonInputSource, StringInputSource

_OTHER_ENCODING = re.compile(r"\ufeff|<\?xml[^>]*encoding\s*=\s*.(?!utf-8)", re.IGNORECASE)


class Document:
    """Nothing is read until `content` is asked for."""

    def __init__(self, source: InputSource) -> None:
        self.source = source

    @property
    def is_held(self) -> bool:
        return "content" in vars(self)

    def hold(self) -> None:
        """Reads the source now. rdflib takes a dict even if it has values that JSON has not."""
        with suppress(TypeError):
            _ = self.content

    def close(self) -> None:
        if not isinstance(self.source, PythonInputSource):
            self.source.close()

    @cached_property
    def content(self) -> str | bytes:
        """What is left of the source, from the stream that rdflib's parsers prefer."""
        source = self.source
        if isinstance(source, PythonInputSource):
            return json.dumps(source.data)
        stream: Any = source.getByteStream()
        if not (isinstance(source, StringInputSource) and type(stream) is io.BytesIO):
            stream = source.getCharacterStream() or stream
        content = stream.read()
        return content if isinstance(content, str) else bytes(content)

    @property
    def is_decoded(self) -> bool:
        """Whether rdflib's parsers get characters, and so ignore a declared encoding."""
        return isinstance(self.content, str) or isinstance(self.source, StringInputSource)

    def is_plain_utf8(self) -> bool:
        """It is not if it has a byte-order mark, or if XML declares any other label."""
        content = self.content
        try:
            text = content if isinstance(content, str) else content.decode()
        except UnicodeError:
            return False
        return not _OTHER_ENCODING.match(text)

    def needs_no_encoding(self) -> bool:
        """Whether it is characters or UTF-8, or XML that declares its own encoding."""
        if isinstance(self.source, PythonInputSource) or isinstance(self.content, str):
            return True
        try:
            self.content.decode()
        except UnicodeError:
            return bool(_OTHER_ENCODING.match(self.content.decode("latin-1")))
        return b"\0" not in self.content[:4]

    def as_rdflib_sees_it(self) -> bytes:
        """Raises `UnicodeError` if it has characters that are not UTF-8."""
        content = self.content
        if isinstance(content, bytes) and isinstance(self.source, StringInputSource):
            # This also turns each kind of line end into a line feed.
            content = io.TextIOWrapper(io.BytesIO(content), self.source.getEncoding()).read()
        return content.encode() if isinstance(content, str) else content

    def again(self) -> InputSource:
        """A source like the first, with all of the content still to come."""
        if isinstance(self.source, PythonInputSource) or not self.is_held:
            return self.source
        source: Any = copy.copy(self.source)
        streams: Any
        if isinstance(source, StringInputSource):
            streams = StringInputSource(self.content, source.getEncoding() or "utf-8")
            streams = streams.getCharacterStream(), streams.getByteStream()
        elif isinstance(self.content, str):
            streams = [io.StringIO(self.content, newline="")] * 2
        else:
            streams = None, io.BytesIO(self.content)
        source.setCharacterStream(streams[0])
        source.setByteStream(streams[1])
        return source  # type: ignore[no-any-return]
