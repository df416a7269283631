"""Compares the package with its peers: compare.py CORPUS COMMAND [LARGE_FILE]

CORPUS is the corpus's folder and COMMAND a release build of rdfpush. LARGE_FILE is iterated over
first, to show the memory that this takes and the share of time that another thread gets.
"""

import csv
import gc
import logging
import resource
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import geometric_mean
from typing import Any
from xml.sax import SAXParseException

import rdfpush

MIN_SIZE = 1_000_000
# rdflib's name for each, and oxrdflib's.
SYNTAXES = {
    ".rdf": ("xml", "ox-xml"),
    ".owl": ("xml", "ox-xml"),
    ".ttl": ("turtle", "ox-turtle"),
    ".nt": ("nt", "ox-nt"),
    ".nq": ("nquads", "ox-nquads"),
    ".jsonld": ("json-ld", "ox-json-ld"),
}


def cpu_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def best(rounds: int, works: dict[str, Callable[[], object]]) -> dict[str, tuple[float, float]]:
    """The least CPU time and elapsed time of each. They take turns, to meet the same noise."""
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in works}
    for _ in range(rounds):
        for name, work in works.items():
            if name not in times:
                continue
            gc.collect()
            cpu, wall = cpu_time(), time.perf_counter()
            try:
                result = work()
            except (SyntaxError, SAXParseException) as error:
                print(f"{name} fails: {error}")
                del times[name]
                continue
            times[name].append((cpu_time() - cpu, time.perf_counter() - wall))
            del result
    return {name: (min(t[0] for t in ts), min(t[1] for t in ts)) for name, ts in times.items()}


def read_values(quads: Iterable[Any]) -> None:
    for quad in quads:
        _ = quad.subject.value, quad.predicate.value, quad.object.value


def measure(path: Path, command: str) -> dict[str, list[float]]:
    """Each peer's time over ours, in CPU time and in elapsed time."""
    import pyarrow
    import pyoxigraph
    from rdflib import Graph

    own, ox = SYNTAXES[path.suffix]
    syntax = pyoxigraph.RdfFormat.from_extension(path.suffix[1:].replace("owl", "rdf"))
    count = [command, "count", "--jobs", "1", str(path)]
    contests: list[tuple[int, dict[str, Callable[[], object]]]] = [
        (
            2,
            {
                "ours": lambda: Graph().parse(path, format=own),
                "rdflib": lambda: Graph().parse(path, format=f"stock-{own}"),
                "oxrdflib": lambda: Graph().parse(path, format=ox),
            },
        ),
        (
            5,
            {
                "ours": lambda: read_values(rdfpush.parse(path)),
                "pyoxigraph": lambda: read_values(
                    pyoxigraph.parse(path=path, format=syntax, base_iri=path.as_uri())
                ),
            },
        ),
        (
            5,
            {
                "ours": lambda: pyarrow.table(rdfpush.read_arrow(path)),
                "count": lambda: subprocess.run(count, check=True, capture_output=True),
            },
        ),
    ]
    ratios: dict[str, list[float]] = {}
    for rounds, works in contests:
        times = best(rounds, works)
        if ours := times.pop("ours", None):
            ratios |= {peer: [t[0] / ours[0], t[1] / ours[1]] for peer, t in times.items()}
    return ratios


def stream(path: Path) -> None:
    def peak() -> int:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10

    done, share = threading.Event(), []

    def spin() -> None:
        start = time.perf_counter()
        while not done.is_set():
            pass
        share.append(time.thread_time() / (time.perf_counter() - start))

    threading.Thread(target=spin).start()
    quads = rdfpush.parse(path)
    read_values(quad for _, quad in zip(range(100_000), quads, strict=False))
    early = peak()
    read_values(quads)
    done.set()
    time.sleep(0.1)
    print(f"peak memory: {early} MB after 100,000 quads, {peak()} MB at the end")
    print(f"a busy thread ran for {share[0]:.0%} of the time")


def take_over() -> None:
    """Leaves rdflib's own parsers under other names."""
    import rdfpush.rdflib
    from rdflib import plugin
    from rdflib.parser import Parser

    for name, _ in SYNTAXES.values():
        stock = plugin.get(name, Parser)
        plugin.register(f"stock-{name}", Parser, stock.__module__, stock.__name__)
    rdfpush.rdflib.take_over()


def main() -> None:
    logging.disable()
    warnings.simplefilter("ignore")
    corpus, command = Path(sys.argv[1]).resolve(), sys.argv[2]
    for large in sys.argv[3:]:
        stream(Path(large))
    take_over()
    with open(corpus / "SOURCES.tsv", encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["statements"].isdigit()]
    results: dict[str, list[list[float]]] = {}
    for path in (corpus / row["file"] for row in rows):
        if path.stat().st_size >= MIN_SIZE:
            ratios = measure(path, command)
            print(
                path.name, *(f"{peer} {cpu:.2f}" for peer, (cpu, _) in ratios.items()), flush=True
            )
            for peer, pair in ratios.items():
                results.setdefault(peer, []).append(pair)
    for peer, pairs in results.items():
        cpu, wall = map(geometric_mean, zip(*pairs, strict=True))
        print(f"{peer} over rdfpush, {len(pairs)} files: {cpu:.2f} in CPU time, {wall:.2f} elapsed")


if __name__ == "__main__":
    main()
