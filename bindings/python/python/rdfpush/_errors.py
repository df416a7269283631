"""The exceptions."""

import os
import sys
import warnings
from typing import Any

_PACKAGE = os.path.dirname(__file__) + os.sep


class Error(ValueError):
    """A fault in the data.

    `code` is its kind, as the command names it, and `message` its cause. `hint` says what would
    get past it, or is None.
    """

    code: str
    message: str
    hint: str | None
    #: The message and the hint, in the names of Spark's options.
    _for_spark: str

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
    for_spark: str,
    severity: str,
    input_name: str | None,
    position: tuple[int, int, int] | None,
) -> ParseError:
    """Called by the native module."""
    line, column, byte = position or (None, None, None)
    # The names in an archive are a stranger's text.
    name = input_name if not input_name or input_name.isprintable() else repr(input_name)
    place = ":".join(str(part) for part in (name, line, column) if part)
    level = "warning" if severity == "warning" else "error"
    error = ParseError((f"{place}: " if place else "") + _describe(level, code, message, hint))
    error.code, error.message, error.hint, error.severity = code, message, hint, severity
    error.input_name, error.line, error.column, error.byte = input_name, line, column, byte
    error._for_spark = for_spark
    return error


def write_error(
    code: str, message: str, hint: str | None, for_spark: str, index: int | None
) -> WriteError:
    """Called by the native module."""
    place = "" if index is None else f"statement {index + 1}: "
    error = WriteError(place + _describe("error", code, message, hint))
    error.code, error.message, error.hint, error.index = code, message, hint, index
    error._for_spark = for_spark
    return error
