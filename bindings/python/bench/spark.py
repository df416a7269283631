"""Usage: spark.py [MEGABYTES]

A census of the predicates in generated N-Triples, on one executor and on two, beside
`spark.read.text` with a regular expression. Peak memory needs Linux.
"""

import os
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pyspark
import rdfpush.spark
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import regexp_extract, sum

NS = "http://example.org/"
STATEMENT = r"^(\S+) <([^>]*)> (.*) \.$"


def statements(number: int) -> Iterator[str]:
    part = f"<{NS}part/{number}>"
    yield f"{part} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{NS}ns#Part> .\n"
    yield f'{part} <http://www.w3.org/2000/01/rdf-schema#label> "Part {number}"@en .\n'
    yield f'{part} <{NS}ns#mass> "{number % 9973}"^^<http://www.w3.org/2001/XMLSchema#integer> .\n'
    yield f"{part} <{NS}ns#maker> <{NS}firm/{number % 1000}> .\n"


def start(executors: int) -> SparkSession:
    builder = SparkSession.Builder().master(f"local-cluster[{executors},1,1024]")
    spark = builder.config(map={"spark.ui.enabled": False, "spark.sql.shuffle.partitions": 2})
    session = spark.getOrCreate()
    session.sparkContext.setLogLevel("ERROR")
    rdfpush.spark.register(session)
    return session


def census(frame: DataFrame) -> tuple[float, int]:
    began = time.perf_counter()
    (row,) = frame.groupBy("predicate").count().select(sum("count")).collect()
    return time.perf_counter() - began, int(row[0])


def peaks() -> str:
    """The most that any Python worker, and any executor's JVM, has held so far."""
    found = {b"pyspark.daemon": 0, b"CoarseGrainedExecutorBackend": 0}
    for process in Path("/proc").glob("[0-9]*"):
        try:
            line, status = (process / "cmdline").read_bytes(), (process / "status").read_text()
        except OSError:
            continue
        for name in filter(line.__contains__, found):
            found[name] = max(found[name], int(status.split("VmHWM:")[1].split()[0]) // 1000)
    return "Python {} MB, JVM {} MB".format(*found.values())


def run(spark: SparkSession, path: str, warm_up: str, sizes: list[str]) -> None:
    def ours(path: str, size: str) -> DataFrame:
        return spark.read.format("rdf").option("splitSize", size).load(path)

    def text(path: str) -> DataFrame:
        return spark.read.text(path).select(
            regexp_extract("value", STATEMENT, 2).alias("predicate")
        )

    census(ours(warm_up, "1M"))
    census(text(warm_up))
    megabytes, counts = os.path.getsize(path) / 1e6, set()
    for name, frame in [*((f"rdf by {it}", ours(path, it)) for it in sizes), ("text", text(path))]:
        seconds, count = census(frame)
        counts.add(count)
        print(f"  {name}: {megabytes / seconds:.0f} MB/s, {count / seconds:,.0f} rows/s; {peaks()}")
    if len(counts) != 1:
        sys.exit(f"the counts differ: {counts}")


def main() -> None:
    size = int(sys.argv[1] if sys.argv[1:] else 1000) * 1_000_000
    os.environ.update(SPARK_HOME=os.path.dirname(pyspark.__file__), PYSPARK_PYTHON=sys.executable)
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="localhost")
    with tempfile.TemporaryDirectory() as folder:
        for name, length in [("large", size), ("small", size // 30)]:
            with open(f"{folder}/{name}.nt", "w") as file:
                for number in range(length // len("".join(statements(10**6)))):
                    file.writelines(statements(number))
        for executors, sizes in [(1, ["128M"]), (2, ["128M", "512M"])]:
            print(f"{executors} executors")
            with start(executors) as spark:
                run(spark, f"{folder}/large.nt", f"{folder}/small.nt", sizes)


if __name__ == "__main__":
    main()
