"""What a parse tells its caller apart from statements, and what it asks for."""

import sys
from collections import Counter
from collections.abc import Callable

from ._contexts import Context, Contexts
from ._errors import ParseError, warn

# RDF/XML may declare a new prefix on every element.
_MAX_PREFIXES = 10_000


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


class Host:
    """The native module calls these methods."""

    def __init__(
        self,
        on_diagnostic: Callable[[ParseError], object] | None,
        max_reports: int,
        contexts: Contexts,
        has_globs: bool,
    ) -> None:
        self.prefixes: dict[str, str] = {}
        self.declarations: dict[tuple[str, str], None] = {}
        self.has_dropped_prefixes = False
        self.tells_passed_over = True
        self._on_diagnostic = on_diagnostic
        self._max_reports = max_reports or sys.maxsize
        self._contexts = contexts
        self._has_globs = has_globs
        self._codes: Counter[str] = Counter()
        self._skipped = 0

    def declare(self, prefixes: list[tuple[str, str]]) -> None:
        for name, iri in prefixes:
            if len(self.declarations) < _MAX_PREFIXES:
                self.declarations[name, iri] = None
                self.prefixes[name] = iri
            else:
                self.has_dropped_prefixes = True

    def load_context(self, url: str) -> Context:
        return self._contexts.load(url)

    def report(self, error: ParseError) -> None:
        if self._on_diagnostic is not None:
            self._on_diagnostic(error)
            return
        self._codes[error.code] += 1
        self._skipped += error.severity == "skipped"
        if self._codes[error.code] <= self._max_reports:
            warn(error)

    def report_bad_document(self, error: ParseError) -> None:
        """Each is named, whatever the limit on reports."""
        (self._on_diagnostic or warn)(error)

    def finish(self, passed_over: int) -> None:
        """Sums up what has not been shown."""
        if passed_over and self.tells_passed_over:
            cause = (
                "not chosen by include=" if self._has_globs else "not RDF by name (see include=)"
            )
            warn(f"passed over {_count(passed_over, 'file')}: {cause}")
        codes, self._codes = self._codes, Counter()
        skipped, self._skipped = self._skipped, 0
        hidden = [
            f"{count - self._max_reports} more [{code}]"
            for code, count in sorted(codes.items())
            if count > self._max_reports
        ]
        if hidden:
            totals = f"{_count(skipped, 'error')}, {_count(codes.total() - skipped, 'warning')}"
            warn(f"{totals}: {', '.join(hidden)} not shown (max_reports=0 shows all)")
