"""Every fault of a source, and the likely mistakes in its data."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native
from ._errors import ParseError
from ._options import Settings, SourceOptions
from ._source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack


def check(
    source: Source | None = None,
    format: str | None = None,
    base: str | None = None,
    *,
    allow: str | Iterable[str] = (),
    **options: Unpack[SourceOptions],
) -> list[ParseError]:
    """Gives what `rdfpush check` reports, in order. A sound source gives an empty list.

    Warnings whose codes are in `allow` are left out. With `on_diagnostic`, that gets each
    finding as it is made, and the list stays empty. Only a failure to read is raised.
    """
    allowed = {allow} if isinstance(allow, str) else set(allow)
    if unknown := allowed.difference(_native.codes()):
        raise ValueError(f"allow has {min(unknown)!r}, which is not a code")
    found: list[ParseError] = []
    give = options.get("on_diagnostic") or found.append

    def report(error: ParseError) -> None:
        if error.severity != "warning" or error.code not in allowed:
            give(error)

    settings = Settings(format, base, {**options, "skip_errors": True, "on_diagnostic": report})
    # Options can make RDF of any XML or JSON.
    is_told = format or options.get("embedded") or options.get("expand_context")
    walk = {**settings.walk, "pass_over_foreign": not is_told}
    host = settings.host()
    host.tells_passed_over = False
    _native.check(settings.source(source), settings.parser, walk, host)
    return found
