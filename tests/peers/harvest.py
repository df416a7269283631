"""Has the next tools load what we write: harvest.py RDFPUSH.

pyoxigraph loads the parts of a harvest one by one, and cimpy its own example models after a rewrite.
"""

import gzip
import logging
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import cimpy  # type: ignore[import-untyped]
import pyoxigraph

RECORDS = 1500
PART_SIZE = 100_000
RECORD = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="urn:e:">
<e:Book rdf:about="urn:book:{0}"><e:by rdf:nodeID="a"/></e:Book>
<e:Person rdf:nodeID="a" e:name="Author {0}"/></rdf:RDF>"""
BAD = {7: "", 700: RECORD.format(700)[:-20], 1400: "<!DOCTYPE html><title>503</title>"}


def run(command: str, *arguments: object) -> None:
    subprocess.run(
        [command, *map(str, arguments)], check=True, stderr=subprocess.DEVNULL
    )


def check_harvest(command: str, folder: Path) -> None:
    records = folder / "records"
    records.mkdir()
    for number in range(RECORDS):
        (records / f"{number}.rdf").write_text(BAD.get(number, RECORD.format(number)))
    outputs = []
    for jobs in (1, 4):
        options = [
            "--graph-per-document",
            "--skip-bad-documents",
            f"--split-size={PART_SIZE}",
        ]
        run(
            command,
            "convert",
            records,
            *options,
            f"-j{jobs}",
            "-o",
            folder / "part-{n}.nq.gz",
        )
        outputs.append([path.read_bytes() for path in sorted(folder.glob("part-*"))])
    assert outputs[0] == outputs[1]
    store = pyoxigraph.Store()
    for part in map(gzip.decompress, outputs[0]):
        assert len(part) <= PART_SIZE
        store.load(part, pyoxigraph.RdfFormat.N_QUADS)
    rows = store.query("SELECT * { GRAPH ?g { ?book <urn:e:by>/<urn:e:name> ?name } }")
    assert isinstance(rows, pyoxigraph.QuerySolutions)
    found = sorted((row["g"].value, row["name"].value) for row in rows)
    sound = [number for number in range(RECORDS) if number not in BAD]
    assert found == sorted(
        ((records / f"{n}.rdf").as_uri(), f"Author {n}") for n in sound
    )
    assert len(store) == 4 * len(sound)
    print(f"{len(sound)} records in {len(outputs[0])} parts")


def classes(files: list[Path]) -> Counter[str]:
    model = cimpy.cim_import([str(file) for file in files], "cgmes_v2_4_15")
    return Counter(type(it).__name__ for it in model["topology"].values())


def ids(file: Path) -> set[bytes]:
    return set(re.findall(rb'rdf:ID="([^"]*)"', file.read_bytes()))


def check_models(command: str, folder: Path) -> None:
    examples = Path(cimpy.__file__).parent / "examples" / "sampledata"
    models = sorted({file.parent for file in examples.rglob("*.xml")})
    assert models
    for model in models:
        files = sorted(model.glob("*.xml"))
        expected = classes(files)
        for options in ([], ["--pretty"]):
            rewritten = [folder / file.name for file in files]
            for old, new in zip(files, rewritten, strict=True):
                run(command, "convert", "--rdf-id", *options, old, "-o", new)
                run(command, "diff", old, new)
                assert ids(old) <= ids(new), old
            assert classes(rewritten) == expected, (model, options)
        print(f"{model.name}: {expected.total()} objects")


if __name__ == "__main__":
    logging.disable()
    with tempfile.TemporaryDirectory() as temporary:
        check_harvest(sys.argv[1], Path(temporary))
        check_models(sys.argv[1], Path(temporary))
