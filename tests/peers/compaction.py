"""Checks `--to-context` against PyLD, on the W3C compaction tests and on real files.

Usage: compaction.py COMMAND W3C CORPUS

rdfpush turns each test's input into statements, and writes those with the test's context. It and
PyLD must read the same graph back, from streamed and from pretty text. PyLD then compacts what
the pretty text says, and has to choose the same keys.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyld import jsonld  # type: ignore[import-untyped]
from pyoxigraph import CanonicalizationAlgorithm, Dataset, RdfFormat, parse

SUITE = "https://w3c.github.io/json-ld-api/tests/"
BASE = "https://example.org/crate/"

COPIES = {
    "https://w3id.org/ro/crate/1.1/context": "ro-crate-1.1.jsonld",
    "https://w3id.org/ro/crate/1.2/context": "ro-crate-1.2.jsonld",
    "http://schema.org/": "schemaorg.jsonld",
}
REAL_FILES = [
    "ro-crate-1.1-spec.jsonld",
    "ro-crate-1.2-spec.jsonld",
    "schemaorg-periodical.jsonld",
    "schemaorg-recipe.jsonld",
]


def keys(value: Any) -> Iterator[str]:
    """The keys at any depth, but for those of contexts."""
    if isinstance(value, list):
        for item in value:
            yield from keys(item)
    elif isinstance(value, dict):
        for key, item in value.items():
            if key != "@context":
                yield key
                yield from keys(item)


def dataset(nquads: str) -> Dataset:
    found = Dataset(parse(nquads, RdfFormat.N_QUADS))
    found.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return found


class Peers:
    def __init__(self, command: str, w3c: Path, corpus: Path, folder: Path) -> None:
        self.command = command
        self.suite = w3c / "json-ld-api/tests"
        self.corpus = corpus / "jsonld"
        self.context_path = folder / "context.jsonld"
        self.copies = {
            url: self.corpus / "contexts" / name for url, name in COPIES.items()
        }

    def load(self, url: str, _options: Any = None) -> dict[str, Any]:
        path = self.copies.get(url) or self.suite / url.removeprefix(SUITE)
        return {
            "contextUrl": None,
            "documentUrl": url,
            "document": json.loads(path.read_bytes()),
        }

    def options(self, **more: str) -> dict[str, Any]:
        return {
            "documentLoader": self.load,
            "processingMode": "json-ld-1.1",
            "base": "",
            **more,
        }

    def to_rdf(self, document: Any) -> str:
        return str(jsonld.to_rdf(document, self.options(format="application/n-quads")))

    def convert(self, text: str, *options: str) -> str:
        maps = [
            f"--map={url}={path}"
            for url, path in {SUITE: self.suite, **self.copies}.items()
        ]
        line = [self.command, "convert", "--jobs=1", *maps, *options]
        return subprocess.run(
            line, input=text, capture_output=True, text=True, check=True
        ).stdout

    def round_trip(self, nquads: str, context: Any) -> Any:
        """Gives the pretty document, once both forms have been read back."""
        self.context_path.write_text(json.dumps({"@context": context}))
        expected = dataset(nquads)
        for form in ([], ["--pretty"]):
            text = self.convert(
                nquads, "--from=nquads", f"--to-context={self.context_path}", *form
            )
            if dataset(self.to_rdf(json.loads(text))) != expected:
                raise ValueError(f"PyLD reads another graph from {text}")
            if dataset(self.convert(text, "--from=jsonld")) != expected:
                raise ValueError(f"rdfpush reads another graph from {text}")
        return json.loads(text)

    def compare_keys(self, document: Any, context: Any) -> None:
        theirs = jsonld.compact(document, {"@context": context}, self.options())
        if difference := set(keys(document)) ^ set(keys(theirs)):
            raise ValueError(f"the keys differ in {difference}:\n{document}\n{theirs}")

    def w3c_test(self, test: Any) -> str | None:
        """Gives the reason if the test is left out."""
        option = test.get("option", {})
        if "jld:PositiveEvaluationTest" not in test["@type"]:
            return "they expect an error"
        if "json-ld-1.0" in (option.get("specVersion"), option.get("processingMode")):
            return "they are for JSON-LD 1.0, and rdfpush writes 1.1"
        source = (self.suite / test["input"]).read_text()
        context = json.loads((self.suite / test["context"]).read_bytes())["@context"]
        base = option.get("base", SUITE + test["input"])
        nquads = self.convert(source, "--from=jsonld", f"--base={base}")
        if not nquads:
            return "their input has no statements"
        self.compare_keys(self.round_trip(nquads, context), context)
        return None

    def real_file(self, name: str) -> None:
        text = (self.corpus / name).read_text()
        source = json.loads(text)
        context = (source[0] if isinstance(source, list) else source)["@context"]
        document = self.round_trip(
            self.convert(text, "--from=jsonld", f"--base={BASE}"), context
        )
        self.compare_keys(document, context)
        expected = jsonld.compact(
            source, {"@context": context}, self.options(base=BASE)
        )
        structure = {"@graph", "@id", "id"}
        if difference := (set(keys(document)) ^ set(keys(expected))) - structure:
            raise ValueError(f"it does not come back with its own terms: {difference}")


def main() -> int:
    command, w3c, corpus = sys.argv[1:]
    left_out: dict[str, list[str]] = {}
    passed = failed = 0
    with tempfile.TemporaryDirectory() as folder:
        peers = Peers(command, Path(w3c), Path(corpus), Path(folder))
        manifest = json.loads((peers.suite / "compact-manifest.jsonld").read_bytes())
        for test in [*manifest["sequence"], *({"@id": name} for name in REAL_FILES)]:
            name, reason = test["@id"], None
            try:
                if name in REAL_FILES:
                    peers.real_file(name)
                else:
                    reason = peers.w3c_test(test)
            except (ValueError, SyntaxError, jsonld.JsonLdError) as error:
                print(f"FAILED {name}: {error}")
                failed += 1
                continue
            except subprocess.CalledProcessError as error:
                print(f"FAILED {name}: {error.stderr}")
                failed += 1
                continue
            if reason:
                left_out.setdefault(reason, []).append(name)
            else:
                passed += 1
    for reason, names in left_out.items():
        print(f"{len(names)} are left out: {reason}: {' '.join(names)}")
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
