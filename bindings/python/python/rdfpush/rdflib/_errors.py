"""Errors that are rdflib's and ours at once."""

from functools import cache
from types import MemberDescriptorType
from typing import Any

import rdflib.exceptions

from .._errors import ParseError


class ParserError(ParseError, rdflib.exceptions.ParserError):
    """A `rdfpush.ParseError` that is rdflib's `ParserError` too."""

    def __init__(self, message: str) -> None:
        rdflib.exceptions.ParserError.__init__(self, message)


class _Joint(ParserError):
    """An error of one of rdflib's parsers, of the class `_kind` and with the text `_text`."""

    _kind: type[Exception]
    _text: str

    def __str__(self) -> str:
        return self._text

    def __reduce__(self) -> tuple[Any, ...]:
        # An error of SAX holds its parser, which cannot be pickled.
        fields = vars(self).items()
        plain = {name: it for name, it in fields if isinstance(it, str | bytes | int | None)}
        return _make, (self._kind, self._text), plain

    def __setstate__(self, fields: Any) -> None:
        vars(self).update(fields)


@cache
def _joint_class(kind: type[Exception]) -> type[_Joint]:
    bases = (_Joint,) if issubclass(_Joint, kind) else (_Joint, kind)
    return type(kind.__name__, bases, {"_kind": kind, "__module__": kind.__module__})


def _make(kind: Any, text: str) -> _Joint:
    error: _Joint = kind.__new__(_joint_class(kind))
    error._text = text
    vars(error)["msg"] = text
    return error


def joint(theirs: Exception, ours: ParseError) -> ParserError:
    """It has the class, the text and the fields of `theirs`, and the further fields of `ours`."""
    kind = type(theirs)
    error = _make(kind, str(theirs))
    vars(error).update({**vars(ours), **vars(error), **vars(theirs)})
    error.args = theirs.args
    # Built-in exceptions keep their fields outside the dict.
    for name in dir(kind):
        if isinstance(getattr(kind, name, None), MemberDescriptorType) and name[0] != "_":
            setattr(error, name, getattr(theirs, name))
    return error.with_traceback(theirs.__traceback__)
