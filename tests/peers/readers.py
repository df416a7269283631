"""Checks that rapper and rdflib read what `rdfpush convert` writes, plain and pretty.

Usage: readers.py RDFPUSH CORPUS [MAX_BYTES]

It takes the sound files of CORPUS/SOURCES.tsv, or every file in a folder that has no such list.
A peer must find in each syntax what pyoxigraph finds in our N-Quads. Where a peer departs from
the specifications, a comment says how.
"""

import logging
import subprocess
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pyoxigraph
import rdflib
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

BASE = "http://example.org/dir/doc"
XSD = "http://www.w3.org/2001/XMLSchema#"
# Our name for each syntax, with rapper's and rdflib's.
SYNTAXES = {
    "ntriples": ("ntriples", "nt"),
    "nquads": ("nquads", "nquads"),
    "turtle": ("turtle", "turtle"),
    "trig": ("trig", "trig"),
    "rdfxml": ("rdfxml", "xml"),
    "jsonld": (None, "json-ld"),
}
CONTEXTS = {
    "https://w3id.org/ro/crate/1.1/context": "ro-crate-1.1",
    "https://w3id.org/ro/crate/1.2/context": "ro-crate-1.2",
    "http://schema.org/": "schemaorg",
}

# Four terms. A blank node starts with `_:`, a literal with a quote, and the default graph is empty.
Quad = tuple[str, ...]

rdflib.NORMALIZE_LITERALS = False
# It complains of every literal that its datatype does not allow.
logging.disable(logging.CRITICAL)
warnings.simplefilter("ignore")


def literal(text: str, language: str | None, datatype: str | None) -> str:
    suffix = f"@{language.lower()}" if language else f"^^{datatype or XSD + 'string'}"
    return f'"{text}"{suffix}'


def from_nquads(text: bytes) -> set[Quad]:
    def term(it: object) -> str:
        if isinstance(it, pyoxigraph.Literal):
            return literal(it.value, it.language, it.datatype.value)
        if isinstance(it, pyoxigraph.NamedNode):
            return it.value
        return str(it) if isinstance(it, pyoxigraph.BlankNode) else ""

    quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_QUADS, lenient=True)
    return {tuple(map(term, (*it.triple, it.graph_name))) for it in quads}


def by_rapper(text: bytes, syntax: str) -> set[Quad]:
    call = ["rapper", "-q", "-f", "noNet", "-i", syntax, "-o", "nquads", "-", "urn:x"]
    run = subprocess.run(call, input=text, capture_output=True, check=False)
    # 2 is for warnings.
    if run.returncode not in (0, 2):
        raise ValueError(run.stderr.decode())
    return from_nquads(run.stdout)


def by_rdflib(text: bytes, syntax: str) -> set[Quad]:
    def term(it: object) -> str:
        if isinstance(it, rdflib.Literal):
            return literal(str(it), it.language, it.datatype)
        if it is None or it == DATASET_DEFAULT_GRAPH_ID:
            return ""
        return f"_:{it}" if isinstance(it, rdflib.BNode) else str(it)

    dataset = rdflib.Dataset()
    dataset.parse(data=text, format=syntax)
    return {tuple(map(term, quad)) for quad in dataset.quads()}


def shape(quads: set[Quad]) -> Counter[Quad]:
    """Names each blank node by its surroundings, which is exact where blank nodes form trees."""
    linked = [quad for quad in quads if any(it.startswith("_:") for it in quad)]
    names = {it: "_:" for quad in linked for it in quad if it.startswith("_:")}
    classes = 0
    while classes < (classes := len(set(names.values()))):
        sums: defaultdict[str, int] = defaultdict(int)
        for quad in linked:
            named = tuple(names.get(it, it) for it in quad)
            for place, it in enumerate(quad):
                if it in names:
                    sums[it] += hash((place, named))
        names = {it: f"_:{total}" for it, total in sums.items()}
    return Counter(tuple(names.get(it, it) for it in quad) for quad in quads)


def difference(found: set[Quad], expected: set[Quad]) -> str | None:
    def unlabelled(quads: Iterable[Quad]) -> Counter[Quad]:
        return Counter(
            tuple("[]" if it.startswith("_:") else it for it in quad) for quad in quads
        )

    if shape(found) == shape(expected):
        return None
    ours, theirs = unlabelled(expected), unlabelled(found)
    return f"misses {list(ours - theirs)[:3]}, and adds {list(theirs - ours)[:3]}"


def check(command: str, path: Path) -> list[str]:
    options = ["--base", BASE]
    if path.suffix in (".svg", ".xmp"):
        options.append("--embedded")
    for url, name in CONTEXTS.items():
        context = path.parent / "contexts" / f"{name}.jsonld"
        if context.exists():
            options += ["--map", f"{url}={context}"]

    def convert(*more: str) -> bytes:
        call = [command, "convert", str(path), *options, *more]
        return subprocess.run(call, capture_output=True, check=True).stdout

    dataset = from_nquads(convert("--to", "nquads"))
    merged = {(*quad[:3], "") for quad in dataset}
    has_blank_graph = any(quad[3].startswith("_:") for quad in dataset)
    has_space = any(
        "\xa0" in it for quad in dataset for it in quad if not it.startswith('"')
    )
    faults = [] if dataset else [f"{path}: no statements"]
    for syntax, (rapper, rdflib_name) in SYNTAXES.items():
        has_graphs = syntax in ("nquads", "trig", "jsonld")
        expected = dataset if has_graphs else merged
        plain = ["--to", syntax] + ([] if has_graphs else ["--merge-graphs"])
        is_lines = syntax in ("ntriples", "nquads")
        for more in [plain] if is_lines else [plain, [*plain, "--pretty"]]:
            try:
                text = convert(*more)
            except subprocess.CalledProcessError as error:
                faults.append(f"{path} {' '.join(more)}: {error.stderr.decode()}")
                continue
            for read, known_as in ((by_rapper, rapper), (by_rdflib, rdflib_name)):
                # rapper's TriG is older than the standard, which lets a blank node name a graph.
                is_beyond = (read, syntax) == (by_rapper, "trig") and has_blank_graph
                # rdflib ends an IRI in a line at U+00A0, which IRIREF and RFC 3987 allow.
                is_beyond |= read is by_rdflib and is_lines and has_space
                if known_as is None or is_beyond:
                    continue
                try:
                    fault = difference(read(text, known_as), expected)
                except Exception as error:  # noqa: BLE001 (each of rdflib's parsers has its own)
                    fault = f"refused: {error}"
                if fault:
                    faults.append(f"{path} {' '.join(more)}, {read.__name__}: {fault}")
    return faults


def sound_files(corpus: Path) -> Iterator[Path]:
    sources = corpus / "SOURCES.tsv"
    if not sources.exists():
        yield from sorted(corpus.iterdir())
        return
    for row in sources.read_text().splitlines()[1:]:
        name, count = row.split("\t")[:2]
        if not count.startswith("faulty") and not name.startswith("jsonld/contexts/"):
            yield corpus / name


def main(command: str, corpus: Path, max_bytes: int = sys.maxsize) -> int:
    paths = [it for it in sound_files(corpus) if it.stat().st_size <= max_bytes]
    wrong = 0
    with ProcessPoolExecutor() as pool:
        for faults in pool.map(partial(check, command), paths):
            wrong += bool(faults)
            for fault in faults:
                print(fault, flush=True)
    print(f"{len(paths)} files, {wrong} read differently")
    return 1 if wrong or not paths else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), *map(int, sys.argv[3:])))
