"""Checks that rdfpush reads web pages as rdfa-streaming-parser and pyRdfa do, where they agree.

Usage: pages.py RDFPUSH W3C [SOUPS | --measure]

The pages are the implementation reports under W3C/rdf-tests, and SOUPS seeded pages of tag soup.
`--measure` prints speed and memory instead. Run `npm ci` in bindings/js first.
"""

import json
import logging
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import pyoxigraph
import rdflib
from pyRdfa import pyRdfa  # type: ignore[import-untyped]

BASE = "http://example.org/dir/page"
PEER = Path(__file__).parents[2] / "bindings/js/bench/rdfa.js"
ELEMENTS = [
    "div",
    "span",
    "p",
    "section",
    "ul",
    "li",
    "dl",
    "dt",
    "dd",
    "b",
    "a",
    "h2",
    "BR",
    "img",
]
ATTRIBUTES = {
    "about": ["#a", "b", "[_:c]", "e:d"],
    "resource": ["#r", "../s", "_:c"],
    "href": ["h", "/i?j&amp;k"],
    "typeof": ["e:T", "schema:U e:V", ""],
    "property": ["e:p", "dc:title e:q", "name"],
    "rel": ["e:r", "license"],
    "rev": ["e:v"],
    "content": ["x", "&lt;y>"],
    "datatype": ["e:D", ""],
    "lang": ["de", "fr"],
    "vocab": ["http://example.org/v#"],
}
TEXTS = [
    "leek",
    " ",
    "&eacute;",
    "a &amp; b",
    "\n",
    "1 < 2",
    "<!-- <p> -->",
    "<style>a>b</style>",
]

Graph = frozenset[str]


def soup(seed: int) -> str:
    """A page in which end tags are often missing or stray."""
    choose = random.Random(seed)
    parts = [
        '<!DOCTYPE html><html prefix="e: http://example.org/e#"><head></head><body>'
    ]
    opened: list[str] = []
    for _ in range(choose.randint(4, 24)):
        kind = choose.random()
        if kind < 0.45:
            opened.append(choose.choice(ELEMENTS))
            parts.append(f"<{opened[-1]}")
            for name in choose.sample(list(ATTRIBUTES), choose.randint(0, 3)):
                value = choose.choice(ATTRIBUTES[name])
                quote = choose.choice(["'", '"', "" if value.isalpha() else '"'])
                parts.append(f" {name}={quote}{value}{quote}")
            parts.append(">")
        elif kind < 0.7:
            parts.append(choose.choice(TEXTS))
        elif kind < 0.75:
            parts.append(f"</{choose.choice(ELEMENTS)}>")
        elif opened and (name := opened.pop()) and choose.random() < 0.8:
            parts.append(f"</{name}>")
    return "".join(parts) + "</body></html>"


def graph(nquads: str) -> Graph:
    """Names each blank node by its surroundings. Full canonicalisation is too slow for a report."""
    quads = pyoxigraph.parse(nquads, pyoxigraph.RdfFormat.N_QUADS, lenient=True)
    triples = {tuple(map(str, quad.triple)) for quad in quads}
    names = {
        term: "_:" for triple in triples for term in triple if term.startswith("_:")
    }
    for _ in range(5):
        around: dict[str, list[str]] = {node: [] for node in names}
        for triple in triples:
            line = " ".join(names.get(term, term) for term in triple)
            for place, term in enumerate(triple):
                if term in around:
                    around[term].append(f"{place} {line}")
        names = {
            node: f"_:{hash(tuple(sorted(lines)))}" for node, lines in around.items()
        }
    lines = Counter(
        " ".join(names.get(term, term) for term in triple) for triple in triples
    )
    return frozenset(f"{line} ({count})" for line, count in lines.items())


def by_node(pages: list[Path], rounds: int) -> list[tuple[str, float]]:
    lines = subprocess.check_output(
        ["node", PEER, BASE, str(rounds), *pages]
    ).splitlines()
    return [(found["nquads"], found["seconds"]) for found in map(json.loads, lines)]


def by_pyrdfa(page: Path) -> Graph:
    with page.open("rb") as file:
        found = pyRdfa(base=BASE, media_type="text/html").graph_from_source(file)
    return graph(found.serialize(format="nt"))


def command(rdfpush: str, job: str) -> list[str]:
    return [rdfpush, job, "--from", "html", "--base", BASE, "-j", "1"]


def compare(rdfpush: str, kind: str, pages: list[Path]) -> bool:
    agreed, wrong, with_one = 0, 0, 0
    for page, (nquads, _) in zip(pages, by_node(pages, 1), strict=True):
        ran = subprocess.run(
            [*command(rdfpush, "convert"), page], capture_output=True, check=True
        )
        ours, first, second = graph(ran.stdout.decode()), graph(nquads), by_pyrdfa(page)
        # Where they differ on a report, each triple is judged alone.
        lost, invented = (first & second) - ours, ours - first - second
        agreed += first == second
        with_one += first != second and ours in (first, second)
        if (lost or invented) and (first == second or kind == "reports"):
            wrong += 1
            print(
                page,
                "lost:",
                *sorted(lost)[:5],
                "invented:",
                *sorted(invented)[:5],
                sep="\n",
            )
    print(
        f"{kind}: the peers agree on {agreed} of {len(pages)}, and we differ on {wrong}.",
        end=" ",
    )
    print(f"On {with_one} of the others, we give the graph of one peer.")
    return wrong == 0 and agreed > 0


def cost(arguments: list[str], chunks: Iterable[bytes]) -> tuple[float, int]:
    """The CPU seconds of a process, and its peak memory in bytes once it has all its input."""
    child = subprocess.Popen(
        arguments, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
    )
    assert child.stdin
    child.stdin.writelines(chunks)
    child.stdin.flush()
    # The peak that wait4 gives would count this process, from before the exec.
    status = Path(f"/proc/{child.pid}/status").read_text()
    child.stdin.close()
    _, code, usage = os.wait4(child.pid, 0)
    assert code == 0
    return usage.ru_utime + usage.ru_stime, 1024 * int(
        status.split("VmHWM:")[1].split()[0]
    )


def measure(rdfpush: str, pages: list[Path]) -> None:
    for page, (_, theirs) in zip(pages, by_node(pages, 15), strict=True):
        ours = min(
            cost(command(rdfpush, "count"), [page.read_bytes()])[0] for _ in range(15)
        )
        print(
            f"{page.parts[-3]}: {ours:.4f} s against {theirs:.4f} s, {theirs / ours:.1f} times"
        )
    head, body = pages[0].read_bytes().split(b"</head>")
    chunks = [head + b"</head>", *[body] * (500_000_000 // len(body) + 1)]
    seconds, peak = cost(command(rdfpush, "convert"), chunks)
    print(
        f"{sum(map(len, chunks)) / 1e6:.0f} MB: {seconds:.1f} s, {peak / 1e6:.1f} MB of memory"
    )


def main(rdfpush: str, w3c: str, option: str = "300") -> int:
    rdflib.NORMALIZE_LITERALS = False
    logging.disable()
    reports = sorted(Path(w3c, "rdf-tests").glob("**/reports/index.html"))
    assert reports, f"{w3c} has no reports"
    if option == "--measure":
        measure(rdfpush, reports)
        return 0
    with tempfile.TemporaryDirectory() as folder:
        soups = [Path(folder, f"{seed}.html") for seed in range(int(option))]
        for seed, page in enumerate(soups):
            page.write_text(soup(seed))
        passed = [compare(rdfpush, "reports", reports), compare(rdfpush, "soup", soups)]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
