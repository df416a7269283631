"""The exceptions, and the library's hints in the names of Python's options."""

import os
import re
import sys
import warnings
from typing import Any

_PACKAGE = os.path.dirname(__file__) + os.sep
_FLAGS = {
    "assume_distinct",
    "embedded",
    "lenient",
    "merge_graphs",
    "pretty",
    "separate_blank_nodes",
    "set_semantics",
    "skip_errors",
    "streaming",
}
_OPTION = re.compile(
    r"(?<![^ (])--(?:(from|to|extract|(?<=such as --)encoding) ([\w-]+(?:,\w+)?)"
    r"|([a-z][a-z-]*)(?: (?:IRI|GLOB))?)"
)


def _keyword(match: re.Match[str]) -> str:
    if match[1]:
        return f'{"format" if match[1] in ("from", "to") else match[1]}="{match[2]}"'
    name = match[3].replace("-", "_")
    if name == "explain":
        return "rdfpush.explain()"
    return f"{name}=True" if name in _FLAGS else f"{name}="


def _in_keywords(hint: str | None) -> str | None:
    return hint and _OPTION.sub(_keyword, re.sub(r"(--[a-z-]+) (?=--)", r"\1, ", hint))


class Error(ValueError):
    """A fault in the data.

    `code` is its kind, as the command names it, and `message` its cause. `hint` says what would
    get past it, or is None.
    """

    code: str
    message: str
    hint: str | None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, self.__dict__


class ParseError(Error):
    """A fault in a document, a query or a grammar.

    `line` and `column` count from 1 and `byte` from 0. They are None for a fault of an input as a
    whole. `input_name` is the file or the member of an archive. `severity` is "fatal" if the
    error was raised, and otherwise "warning" or "skipped".
    """

    severity: str
    input_name: str | None
    line: int | None
    column: int | None
    byte: int | None


class WriteError(Error):
    """A statement that cannot be written. `index` is the number of statements before it."""

    index: int | None


class ParseWarning(UserWarning):
    """A fault that did not end the work, or a sum of them. `error` is the fault, if it is one."""

    error: Error | None = None


def warn(fault: Error | str) -> None:
    """Blames the nearest caller outside the package."""
    warning = ParseWarning(str(fault))
    warning.error = fault if isinstance(fault, Error) else None
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def _describe(level: str, code: str, message: str, hint: str | None) -> str:
    return f"{level}[{code}]: {message}" + (f" ({hint})" if hint else "")


def parse_error(
    code: str,
    message: str,
    hint: str | None,
    severity: str,
    input_name: str | None,
    position: tuple[int, int, int] | None,
) -> ParseError:
    """Called by the native module."""
    hint = _in_keywords(hint)
    line, column, byte = position or (None, None, None)
    # The names in an archive are a stranger's text.
    name = input_name if not input_name or input_name.isprintable() else repr(input_name)
    place = ":".join(str(part) for part in (name, line, column) if part)
    level = "warning" if severity == "warning" else "error"
    error = ParseError(f"{place}: {_describe(level, code, message, hint)}")
    error.code, error.message, error.hint, error.severity = code, message, hint, severity
    error.input_name, error.line, error.column, error.byte = input_name, line, column, byte
    return error


def write_error(code: str, message: str, hint: str | None, index: int | None) -> WriteError:
    """Called by the native module."""
    hint = _in_keywords(hint)
    place = "" if index is None else f"statement {index + 1}: "
    error = WriteError(place + _describe("error", code, message, hint))
    error.code, error.message, error.hint, error.index = code, message, hint, index
    return error
