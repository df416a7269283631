"""A real Spark, with two executor processes."""

import os
import re
import signal
import sys
from collections import Counter
from pathlib import Path

import pyspark
import pytest
import rdfpush.spark
from pyspark.sql import SparkSession
from pyspark.sql.functions import col
from spark_support import by_the_command, numbered, read, records

TRIG = "@prefix e: <urn:e:> .\n" + records("e:g% { _:all e:p [ e:q '%'@en ] }\ne:s e:r % .\n", 900)


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    work = tmp_path_factory.mktemp("spark")
    os.environ.update(
        SPARK_HOME=os.path.dirname(pyspark.__file__),
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="localhost",
        PYSPARK_PYTHON=sys.executable,
    )
    session = (
        SparkSession.builder.master("local-cluster[2,1,1024]")
        .config("spark.ui.enabled", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.sql.warehouse.dir", str(work))
        .config("spark.task.maxFailures", "2")
        .getOrCreate()
    )
    rdfpush.spark.register(session)
    yield session
    session.stop()


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.trig").write_text(TRIG)
    return tmp_path / "a.trig"


def load(spark, path, **options):
    return spark.read.format("rdf").options(splitSize="16K", **options).load(str(path))


def test_a_killed_task_loses_and_repeats_nothing(spark, path):
    killed, hosts = path.with_name("killed"), path.with_name("executors")
    frame = load(spark, path)

    def die_once(batches):
        context = pyspark.TaskContext.get()
        with open(hosts, "a") as log:
            print(os.getppid(), file=log)
        for batch in batches:
            yield batch
            if context.partitionId() == 1 and context.attemptNumber() == 0:
                killed.touch()
                os.kill(os.getpid(), signal.SIGKILL)

    dying = frame.mapInArrow(die_once, frame.schema)
    assert numbered(dying.toArrow()) == by_the_command(path)
    killed.unlink()
    out = path.with_name("out")
    dying.write.format("rdf").option("compression", "gzip").mode("append").save(str(out))
    assert killed.exists()
    assert len(list(out.glob("part-*.nq.gz"))) == 3
    assert numbered(read(out, keepBlankNodeLabels=True)) == by_the_command(path)
    assert len(set(hosts.read_text().split())) >= 2


def test_filters_are_pushed_down_on_request(spark, path):
    chosen = load(spark, path, pushFilters=True).where(
        (col("predicate") == "urn:e:q") & col("graph").isin("urn:e:g1", "urn:e:g899")
    )
    assert "Filter (" not in chosen._jdf.queryExecution().executedPlan().toString()
    assert [row.object for row in chosen.collect()] == ["1", "899"]
    assert load(spark, path, pushFilters=True).where("graph is null").count() == 900


def test_by_default_a_filter_stays_with_its_scan(spark, path):
    frame = load(spark, path, predicate='["urn:e:p", "urn:e:r"]')
    both = frame.union(frame.where("graph is null")).union(frame.where("graph = 'urn:e:g1'"))
    assert Counter(row.predicate[-1] for row in both.collect()) == {"p": 901, "r": 1800}


def test_a_fault_fails_the_job_or_is_a_row(spark, tmp_path):
    lines = records("<urn:s> <urn:p> <urn:o%> .\n", 700)
    (tmp_path / "a.nt").write_text(lines + "oops\n")
    out = tmp_path / "new/out"
    with pytest.raises(Exception, match=rf"a\.nt: byte {len(lines)}: error\[invalid-token\]"):
        load(spark, tmp_path).write.format("rdf").mode("overwrite").save(str(out))
    assert not out.exists()
    frame = load(spark, tmp_path / "a.nt", skipErrors=True, faults=True, predicate="urn:other")
    faults = frame.where("fault is not null").select("fault.code", "fault.byte").collect()
    assert faults == [("invalid-token", len(lines))]


def test_every_action_gives_rows_of_a_file_whose_prefix_changes(spark, tmp_path):
    halves = [(host, range(start, start + 2000)) for host, start in (("old", 0), ("new", 2000))]
    text = "".join(
        f"@prefix e: <urn:{host}:> .\n" + records("e:s% e:p % .\n", 2000, numbers[0])
        for host, numbers in halves
    )
    subjects = [f"urn:{host}:s{number}" for host, numbers in halves for number in numbers]
    (tmp_path / "a.ttl").write_text(text)
    frame = load(spark, tmp_path / "a.ttl").select("subject")
    assert [row.subject for row in frame.tail(2) + frame.head(2)] == subjects[-2:] + subjects[:2]
    assert [row.subject for row in frame.toLocalIterator()] == subjects
    some = {row.subject for row in frame.sample(0.1, seed=1).limit(300).distinct().collect()}
    assert len(some) == 300
    assert some <= set(subjects)


def test_the_manual_runs(spark, path):
    manual = (Path(__file__).parents[3] / "docs/spark.md").read_text()
    names = {"spark": spark}
    for example in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        code = example.replace("/data/dump", str(path)).replace("/data/", f"{path.parent}/")
        exec(code, names)  # noqa: S102
    assert names["again"].count() == 2700
    assert names["again"].where("predicate = 'urn:e:p'").select("subject").distinct().count() == 1
