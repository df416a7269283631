"""The partitions of a read, with no Spark running."""

import bz2
import csv
import gzip
import os
import pickle
import random
import tarfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from rdfpush import ParseWarning
from rdfpush.spark._paths import File
from rdfpush.spark._tasks import ReadError, Whole
from spark_support import by_the_command, numbered, plan, read, records, tables

PREFIX = "@prefix e: <urn:e:> .\n"
RDF = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='urn:e:'>\n"
LINES = records("<urn:s%> <urn:p> _:b% .\n_:b% <urn:q> _:all .\n", 1500)
NODES = records("<e:A rdf:about='#%'>\n <e:p><e:B e:q='é%'/></e:p>\n</e:A>\n", 1000)
TRIPLES = records("e:s% e:p [ e:q ( 1 <%> ) ] ;\n  e:r _:all .\n", 1000)
DOCUMENTS = {
    "a.nt": LINES,
    "crlf.nq": LINES.replace(" .\n", " <urn:g> .\r\n"),
    "bom.ttl": "\ufeff" + PREFIX + TRIPLES,
    "head.ttl": records("@prefix p%: <urn:%:> .\np%:s p%:p 1 .\n", 200) + PREFIX + TRIPLES,
    "a.trig": PREFIX + records("e:g% {\n  e:s e:p [] .\n}\n", 2000),
    "comments.ttl": PREFIX + records("# e:a e:b e:c .\ne:s e:p '''%.\n''' .\n", 1500),
    "a.rdf": RDF + NODES + "</rdf:RDF>",
    "one-line.owl": (RDF + NODES + "</rdf:RDF>").replace("\n", ""),
    "a.ndjsonld": records('{"@context": {"p": "urn:p"}, "@id": "_:a", "p": {"p": %}}\n', 1500),
}


def save(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize("name", DOCUMENTS)
def test_the_parts_give_what_the_command_gives(tmp_path, name):
    path = save(tmp_path, name, DOCUMENTS[name])
    parts = tables(path, splitSize="3K")
    assert sum(len(part) > 0 for part in parts) > 10
    assert numbered(read(path, splitSize=3001)) == by_the_command(path)
    assert tables(path, splitSize="3K") == parts, "a retried task gives the same rows"


def test_every_corpus_file_gives_the_dataset_of_the_command():
    corpus = Path(os.environ["RDFPUSH_CORPUS"])
    with open(corpus / "SOURCES.tsv", encoding="utf-8") as sources:
        _, *rows = csv.reader(sources, delimiter="\t")
    split = 0
    for name, count, *_ in rows:
        path, is_faulty = corpus / name, not count.isdigit()
        options = {"splitSize": "8K", "faults": True, "lenient": is_faulty, "skipErrors": is_faulty}
        if not isinstance(plan(path, **options)[0][0], Whole):
            split += 1
            expected = by_the_command(path, *["--lenient", "--skip-errors"] * is_faulty)
            assert numbered(read(path, **options)) == expected, path
    assert split >= len(rows) // 2


@pytest.mark.parametrize(
    ("name", "start", "opener", "closer", "end"),
    [
        ("a.ttl", PREFIX + TRIPLES, "e:s e:p '''\n", "''' .\n", ""),
        ("a.ttl", PREFIX + TRIPLES, "@prefix e: <urn:other:> .\n", "", ""),
        ("a.trig", PREFIX + TRIPLES, "e:g {\n", "}\n", ""),
        ("a.rdf", RDF + NODES, "<!--", "-->", "</rdf:RDF>"),
        ("a.rdf", RDF + NODES, "<e:A><e:p><![CDATA[", "]]></e:p></e:A>", "</rdf:RDF>"),
        (
            "a.rdf",
            RDF + NODES,
            "<e:A><e:p rdf:parseType='Collection'>",
            "</e:p></e:A>",
            "</rdf:RDF>",
        ),
    ],
    ids=["string", "prefix", "graph", "comment", "cdata", "collection"],
)
@pytest.mark.parametrize("copies", [0, 3])
def test_what_only_looks_like_a_top_level_statement_is_no_cut(
    tmp_path, name, start, opener, closer, end, copies
):
    body = NODES if end else TRIPLES
    inside = body * copies or body[: body.index("200")].rpartition("\n<e:A" if end else "\ne:s")[0]
    path = save(tmp_path, name, start + opener + inside + "\n" + closer + body + end)
    expected = by_the_command(path)
    for options in ({}, {"skipErrors": True, "faults": True}):
        assert numbered(read(path, splitSize="9K", **options)) == expected


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.ttl",
            "".join(f"@prefix e: <urn:{n}:> .\n@base <urn:{n}/> .\n{TRIPLES}" for n in "abc"),
        ),
        ("a.trig", PREFIX + "".join(f"{name} {{\n{TRIPLES}}}\n" for name in ("e:g", "[]", "_:h"))),
    ],
    ids=["prefixes", "graphs"],
)
def test_parts_follow_a_state_that_changes(tmp_path, name, text):
    path = save(tmp_path, name, text)
    assert len(plan(path, splitSize="9K")[0]) > 12
    assert numbered(read(path, splitSize="9K")) == by_the_command(path)


def test_the_last_part_meets_a_fault_that_planning_has_met(tmp_path):
    text = PREFIX + TRIPLES + "oops"
    tasks, options = plan(save(tmp_path, "a.ttl", f"{text} .\n{TRIPLES}"), splitSize="9K")
    assert all(list(task.read(options)) for task in tasks[:-1])
    with pytest.raises(ReadError, match=rf"a\.ttl: byte {len(text) - 4}: error"):
        list(tasks[-1].read(options))


@pytest.mark.parametrize("size", [1000, 1001, 4096])
def test_long_lines_and_lines_that_end_at_a_cut_are_read_once(tmp_path, size):
    lengths = [100] * 60 + [9000, 100, 1000, 1000, 70_000, 100]
    lines = (
        f'<urn:s{n}> <urn:p> "'.ljust(length - 4, "x") + '" .\n' for n, length in enumerate(lengths)
    )
    path = save(tmp_path, "a.nt", "".join(lines).rstrip())
    assert len(plan(path, splitSize=size)[0]) > 10
    assert numbered(read(path, splitSize=size)) == by_the_command(path)


def noise(count):
    chance = random.Random(1)
    return "".join(f'_:b{n % 9} <urn:p> "{chance.getrandbits(400):x}" .\n' for n in range(count))


@pytest.mark.parametrize("size", ["9K", 70_001])
@pytest.mark.parametrize("streams", [1, 3])
def test_bzip2_is_split_by_blocks(tmp_path, size, streams):
    text = (noise(3000) + f'<urn:s> <urn:p> "{random.Random(2).randbytes(150_000).hex()}" .\n') * 2
    step = len(text) // streams + 1
    packed = [bz2.compress(text[at : at + step].encode(), 1) for at in range(0, len(text), step)]
    path = save(tmp_path, "a.nt.bz2", bz2.compress(b"").join(packed))
    parts = tables(path, splitSize=size)
    assert sum(len(part) > 0 for part in parts) > 3
    assert numbered(read(path, splitSize=size)) == by_the_command(path)


def test_json_lines_in_bzip2_keep_their_blank_nodes_apart(tmp_path):
    path = save(tmp_path, "a.ndjsonld.bz2", bz2.compress(DOCUMENTS["a.ndjsonld"].encode() * 4, 1))
    assert len(plan(path, splitSize=500)[0]) > 3
    assert numbered(read(path, splitSize=500)) == by_the_command(path)


@pytest.mark.parametrize("damage", ["cut", "flipped", "no-trailer"])
def test_damaged_bzip2_fails(tmp_path, damage):
    packed = bytearray(bz2.compress(noise(4000).encode(), 1))
    packed[len(packed) * 2 // 3] ^= damage == "flipped"
    path = save(tmp_path, "a.nt.bz2", packed[: {"cut": -9000, "no-trailer": -3}.get(damage)])
    with pytest.raises(ReadError, match=r"a\.nt\.bz2: error\[corrupt-archive\].* byte \d+"):
        read(path, splitSize="20K", skipErrors=True)


def test_bytes_after_bzip2_get_a_hint_that_reads_the_file(tmp_path):
    path = save(tmp_path, "a.nt.bz2", bz2.compress(noise(4000).encode(), 1) + b"signature")
    with pytest.raises(ReadError, match='"split", "false"'):
        read(path, splitSize="20K")
    with pytest.warns(ParseWarning, match="trailing-bytes"):
        assert len(read(path, splitSize="20K", split=False)) == 4000


def test_a_fault_fails_or_is_a_row(tmp_path):
    path = save(tmp_path, "a.nt", "<urn:s> oops .\n" + LINES + "oops\n" + LINES)
    byte = path.read_text().rindex("oops")
    with pytest.raises(ReadError, match=r'a\.nt:1:9: error\[.*option\("skipErrors", "true"\)'):
        read(path, splitSize="4K")
    table = read(path, splitSize="4K", skipErrors=True, faults=True)
    faults = [(f["file"], f["line"], f["byte"], f["code"]) for f in table["fault"].to_pylist() if f]
    assert [fault[:3] for fault in faults] == [(str(path), 1, 8), (str(path), None, byte)]
    assert numbered(table) == by_the_command(path, "--skip-errors")
    with pytest.warns(ParseWarning) as logged:
        read(path, splitSize="4K", skipErrors=True)
    assert f"a.nt: byte {byte}: error[{faults[1][3]}]" in str(logged[1].message)


def test_a_fault_in_bzip2_is_placed_by_its_block(tmp_path):
    first, second = bz2.compress(noise(500).encode()), b"# one\n# two\noops\n"
    path = save(tmp_path, "a.nt.bz2", first + bz2.compress(second))
    place = f"byte 12 of the text from the block at byte {len(first) + 4}"
    with pytest.raises(ReadError, match=place):
        read(path, splitSize="4K")


def test_files_share_no_blank_node_unless_asked(tmp_path):
    for name in "ab":
        save(tmp_path, f"{name}.ttl", f"_:x <urn:p> [] .\n{PREFIX}{TRIPLES}")
    for options, subjects in [({}, 2), ({"keepBlankNodeLabels": True}, 1)]:
        table = read(tmp_path, splitSize="8K", **options)
        rows = [row for row in table.to_pylist() if row["predicate"] == "urn:p"]
        assert len({row["subject"] for row in rows}) == subjects
        assert len({row["object"] for row in rows}) == 2


def test_documents_that_were_at_one_path_share_no_blank_node(tmp_path):
    subjects = set()
    for word in ("one", "two"):
        os.utime(save(tmp_path, "a.ttl", f"[] <urn:p> '{word}' ."), (1, 1))
        assert read(tmp_path) == read(tmp_path)
        subjects.update(read(tmp_path)["subject"].to_pylist())
    assert len(subjects) == 2


def test_a_file_that_is_passed_over_gets_a_warning_whose_hint_reads_it(tmp_path):
    for name in ("a.nt", "part-00000", "_SUCCESS"):
        save(tmp_path, name, "<urn:s> <urn:p> <urn:o> .\n")
    with pytest.warns(ParseWarning, match=r'passed over part-00000: .*"include", "GLOB"'):
        assert len(read(tmp_path)) == 1
    assert len(read(tmp_path, include="*")) == 2


@pytest.mark.filterwarnings("ignore:.*passed over")
def test_folders_globs_and_archives(tmp_path):
    names = ["a.ttl", "b.txt", "deep/c d.ttl", "deep/er/e.ttl.gz", ".f.ttl", "_temporary/g.ttl"]
    for name in names:
        save(tmp_path / "in", name, (gzip.compress if "gz" in name else bytes)(b"<> <urn:p> 1 ."))
    with tarfile.open(tmp_path / "in/h.tar", "w") as archive:
        archive.add(tmp_path / "in/a.ttl", "i.ttl")
    root = (tmp_path / "in").as_uri()

    def found(path, **options):
        return [
            iri.removeprefix(root + "/") for iri in read(path, **options)["subject"].to_pylist()
        ]

    all_ = ["a.ttl", "deep/c%20d.ttl", "deep/er/e.ttl.gz", "h.tar/i.ttl"]
    assert found(tmp_path / "in") == found(root) == all_
    assert found(tmp_path / "in/*/*.ttl") == found(f"{root}/deep/c%20d.ttl") == all_[1:2]
    assert found(f"{root}/**/*.ttl*") == all_[:3]
    assert found(tmp_path / "in/deep", include="er") == all_[2:3]
    assert found(tmp_path / "in", include='["*.txt", "i.*"]') == ["b.txt", "h.tar/i.ttl"]
    assert [len(task.files) for task in plan(root, splitSize="192K")[0]] == [3, 1]
    with pytest.raises(FileNotFoundError, match="nothing"):
        plan(tmp_path / "nothing*")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("gzip.nt", gzip.compress(noise(2000).encode())),
        ("utf-16.nt", LINES.encode("utf-16")),
        ("a.ttl.bz2", bz2.compress(noise(2000).encode(), 1)),
        ("a.svg", f"<svg>{RDF}{NODES}</rdf:RDF></svg>"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_other_files_are_one_partition(tmp_path, name, content):
    path = save(tmp_path, name, content)
    (table,) = tables(path, splitSize="4K", skipErrors=True)
    assert numbered(table) == by_the_command(path)


def test_planning_reads_only_the_head_of_a_file_of_lines(tmp_path, monkeypatch):
    path, real, sizes = save(tmp_path, "a.nt", LINES * 50), File.open, []

    @contextmanager
    def counting(file):
        with real(file) as read_at:
            yield lambda length, at: sizes.append(length) or read_at(length, at)

    monkeypatch.setattr(File, "open", counting)
    tasks, options = plan(path, splitSize="1M")
    assert len(tasks) == 4
    assert 0 < sum(sizes) < 128 << 10
    assert len(pickle.dumps(tasks[0])) < 1000
    path.write_text(LINES)
    with pytest.raises(OSError, match="has changed"):
        list(tasks[1].read(options))


def test_options_are_those_of_the_command(tmp_path):
    context = save(tmp_path, "context.json", '{"@context": {"p": "urn:p"}}')
    path = save(tmp_path, "a.txt", records('{"@context": "urn:c", "@id": "%", "p": 1}\n', 999))
    options = {"from": "ndjsonld", "base": "http://example.org/", "split-size": "4k"}
    with pytest.raises(ReadError, match=r'option\("map", "URL=PATH"\)'):
        read(path, **options)
    parts = tables(path, map=f"urn:c={context}", **options)
    assert parts[-1]["subject"][-1].as_py() == "http://example.org/998"
    assert len(parts) > 5
    assert plan(path, maxOutputRatio="off", maxOutputAllowance="1K")
    for wrong in ({"skipError": True}, {"lenient": "yes"}, {"maxDepth": "deep"}, {"from": "pdf"}):
        with pytest.raises(ValueError, match="no option|must be"):
            plan(path, **wrong)


def test_a_harvest_has_the_options_of_the_command(tmp_path):
    good = save(tmp_path, "a.nt", LINES)
    assert set(read(good, splitSize="4K", toGraph="urn:g")["graph"].to_pylist()) == {"urn:g"}
    save(tmp_path, "b.nt", LINES + "oops")
    with pytest.warns(ParseWarning, match=r"b\.nt"):
        table = read(tmp_path, splitSize="4K", graphPerDocument=True, skipBadDocuments=True)
    assert table["graph"].to_pylist() == [good.as_uri()] * 3000
