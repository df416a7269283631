"""The commit of a write, with no Spark running."""

import itertools

import pyarrow as pa
import pytest
import rdfpush
from pyarrow import fs
from rdfpush.spark._write import Output
from spark_support import by_the_command, read


def batches(number):
    text = f'<urn:s> <urn:p> "{number}"@en <urn:g> .'.encode()
    return iter(pa.table(rdfpush.read_arrow(text, "nquads")).to_batches())


def write(folder, numbers, *, overwrite=False, **options):
    output = Output({"path": str(folder), **options}, overwrite=overwrite)
    output.write(batches("a try that Spark has given up"))
    output.commit([output.write(iter([])), *(output.write(batches(n)) for n in numbers)])


def objects(folder):
    return sorted(read(folder)["object"].to_pylist())


@pytest.mark.parametrize("compression", ["none", "gzip", "bzip2", "xz", "zstd"])
def test_parts_are_appended_or_replace_the_folder(tmp_path, compression):
    folder = tmp_path / "new/out"
    write(folder, [1, 2], compression=compression)
    write(folder, [3])
    assert objects(folder) == ["1", "2", "3"]
    write(folder, [4], overwrite=True, compression=compression)
    assert [row[2:] for row in by_the_command(folder)] == [
        ("4", "literal", "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString", "en", "urn:g")
    ]
    assert [path.name for path in folder.parent.iterdir()] == ["out"]
    assert (folder / "_SUCCESS").exists()


@pytest.mark.filterwarnings("ignore::rdfpush.ParseWarning")
def test_no_statements_read_back_as_none(tmp_path):
    write(tmp_path / "out", [], compression="gzip")
    assert objects(tmp_path / "out") == []


def test_n_triples_refuse_a_graph_unless_it_is_merged(tmp_path):
    with pytest.raises(ValueError, match='option\\("mergeGraphs", "true"\\)'):
        write(tmp_path / "out", [1], to="ntriples")
    write(tmp_path / "out", [1], to="ntriples", mergeGraphs="true")
    assert read(tmp_path / "out")["graph"].to_pylist() == [None]


class Failing:
    """A file system on which one move fails."""

    def __init__(self, type_name, failing):
        self.type_name, self._failing, self._moves = type_name, failing, itertools.count()

    def __getattr__(self, name):
        return getattr(fs.LocalFileSystem(), name)

    def move(self, source, target):
        if next(self._moves) == self._failing:
            raise OSError("the move has failed")
        fs.LocalFileSystem().move(source, target)


@pytest.mark.parametrize("type_name", ["local", "s3"])
@pytest.mark.parametrize("overwrite", [False, True])
def test_a_commit_that_fails_at_any_move_changes_nothing(tmp_path, type_name, overwrite):
    folder = tmp_path / "out"
    write(folder, [1, 2])
    before = sorted(tmp_path.rglob("*"))
    for failing in itertools.count():
        output = Output({"path": str(folder)}, overwrite=overwrite)
        output._system = Failing(type_name, failing)
        try:
            output.commit([output.write(batches(number)) for number in (3, 4)])
            break
        except OSError:
            output.abort()
            assert sorted(tmp_path.rglob("*")) == before
    assert failing >= 3
    assert objects(folder) == (["3", "4"] if overwrite else ["1", "2", "3", "4"])
