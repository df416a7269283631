import io

import duckdb
import pandas
import polars
import pyarrow
import pytest
import rdfpush

NQUADS = """<urn:s> <urn:p> <urn:o> .
_:a <urn:p> _:b _:g .
<urn:s> <urn:p> "_:b\\n" <urn:g> .
<urn:s> <urn:p> ""@en--rtl .
<urn:s> <urn:p> "01"^^<urn:t> .
<urn:s> <urn:p> <<( _:a <urn:p> <<( <urn:s> <urn:p> "é\\""@de )>> )>> .
"""
RDF, STRING = (
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "http://www.w3.org/2001/XMLSchema#string",
)


def test_the_columns() -> None:
    table = pyarrow.table(rdfpush.read_arrow(NQUADS.encode()))
    table.validate(full=True)
    nested = '<<( _:a <urn:p> <<( <urn:s> <urn:p> "é\\""@de )>> )>>'
    assert table.to_pydict() == {
        "subject": ["urn:s", "_:a", "urn:s", "urn:s", "urn:s", "urn:s"],
        "predicate": ["urn:p"] * 6,
        "object": ["urn:o", "_:b", "_:b\n", "", "01", nested],
        "object_kind": ["iri", "blank", "literal", "literal", "literal", "triple"],
        "datatype": [None, None, STRING, RDF + "dirLangString", "urn:t", None],
        "language": [None, None, None, "en--rtl", None, None],
        "graph": [None, "_:g", "urn:g", None, None, None],
    }


CONSUMERS = {
    "none": lambda stream: stream,
    "pyarrow": pyarrow.table,
    "polars": polars.DataFrame,
    "categories": lambda stream: polars.DataFrame(stream).cast(polars.Categorical),
    "pandas": pandas.DataFrame.from_arrow,
    "duckdb": lambda stream: duckdb.from_arrow(stream),
}


@pytest.mark.parametrize("consumer", CONSUMERS)
@pytest.mark.parametrize("kind", [bytes, io.BytesIO])
@pytest.mark.parametrize("text", [NQUADS, NQUADS.splitlines(keepends=True)[0], ""])
def test_a_round_trip_loses_nothing(consumer: str, kind: type, text: str) -> None:
    table = CONSUMERS[consumer](rdfpush.read_arrow(kind(text.encode()), "nq"))
    assert rdfpush.serialize(table) == text


def test_batches_come_before_a_fault() -> None:
    data = b"<urn:s> <urn:p> <urn:o> .\n" * 70_000 + b"\0"
    reader, sizes = pyarrow.RecordBatchReader.from_stream(rdfpush.read_arrow(data)), []
    with pytest.raises(OSError, match="<bytes>:70001:1: error"):
        for batch in reader:
            sizes.append(len(batch))
    assert sizes == [65536, 70_000 - 65536]


def test_a_second_use_is_the_same_or_an_error() -> None:
    stream = rdfpush.read_arrow(b"[] <urn:p> 1 .")
    assert pyarrow.table(stream) == pyarrow.table(stream)
    stream = rdfpush.read_arrow(io.BytesIO(b"[] <urn:p> 1 ."))
    assert len(pyarrow.table(stream)) == 1
    with pytest.raises(OSError, match="read already"):
        pyarrow.table(stream)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"subject": None}, "subject is null"),
        ({"object": "a b"}, "not an IRI"),
        ({"object_kind": "uri"}, "object_kind"),
        ({"object_kind": "triple"}, "error"),
        ({"object_kind": "literal", "language": "en--up"}, "language tag"),
        ({"graph": 1}, "not text"),
    ],
)
def test_bad_rows_are_refused(changes: dict, message: str) -> None:
    row = pyarrow.table(rdfpush.read_arrow(NQUADS.encode())).to_pylist()[0]
    with pytest.raises(ValueError, match=message):
        rdfpush.serialize(pyarrow.Table.from_pylist([row | changes]))


def test_a_missing_column_is_refused() -> None:
    with pytest.raises(ValueError, match='no column "language"'):
        rdfpush.serialize(pyarrow.table(rdfpush.read_arrow(NQUADS.encode())).drop(["language"]))
