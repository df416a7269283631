"""Writes pyoxigraph's RDFC-1.0 form, and prints its best time: canonical.py BASE FILE OUTPUT."""

import sys
import time
from pathlib import Path

from pyoxigraph import CanonicalizationAlgorithm, Dataset, RdfFormat, parse, serialize


def canonical(base: str, path: Path) -> bytes:
    syntax = RdfFormat.from_extension(path.suffix[1:]) or RdfFormat.RDF_XML
    dataset = Dataset(parse(path=path, format=syntax, base_iri=base))
    dataset.canonicalize(CanonicalizationAlgorithm.RDFC_1_0)
    text = serialize(dataset, format=RdfFormat.N_QUADS) or b""
    return b"".join(sorted(text.splitlines(keepends=True)))


def main(base: str, path: str, output: str) -> None:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        Path(output).write_bytes(canonical(base, Path(path)))
        times.append(time.perf_counter() - start)
    print(min(times))


if __name__ == "__main__":
    main(*sys.argv[1:])
