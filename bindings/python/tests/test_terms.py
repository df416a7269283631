import pickle

import pytest
import rdfpush
from rdfpush import BlankNode, DefaultGraph, Literal, NamedNode, Quad, Triple

A, B = NamedNode("urn:a"), BlankNode("b")
TEXTS = [
    (A, "<urn:a>"),
    (B, "_:b"),
    (BlankNode("urn:a"), "_:urn:a"),
    (Literal("urn:a"), '"urn:a"'),
    (Literal('"\n'), '"\\"\\n"'),
    (Literal("1", A), '"1"^^<urn:a>'),
    (Literal("1", language="EN"), '"1"@en'),
    (Literal("1", language="en", direction="rtl"), '"1"@en--rtl'),
    (DefaultGraph(), ""),
    (Triple(B, A, A), "<<( _:b <urn:a> <urn:a> )>>"),
    (Quad(B, A, A), "_:b <urn:a> <urn:a> ."),
    (Quad(B, A, A, B), "_:b <urn:a> <urn:a> _:b ."),
]


@pytest.mark.parametrize(("term", "text"), TEXTS)
def test_a_term_equals_only_its_copies(term: object, text: str) -> None:
    assert str(term) == text
    for copy in pickle.loads(pickle.dumps(term)), eval(repr(term), vars(rdfpush)):
        assert copy is not term and hash(copy) == hash(term)
        assert [other for other, _ in TEXTS if other == copy] == [term]
    assert term != text


def test_terms_sort_by_their_text() -> None:
    assert [str(term) for term in sorted(t for t, _ in TEXTS)] == sorted(s for _, s in TEXTS)


def test_what_is_no_rdf_is_refused() -> None:
    with pytest.raises(TypeError, match="subject"):
        Quad(Literal("a"), A, A)
    with pytest.raises(TypeError, match="graph name"):
        Quad(A, A, A, "urn:g")
    with pytest.raises(ValueError, match="direction"):
        Literal("a", direction="ltr")
    with pytest.raises(ValueError, match="datatype"):
        Literal("a", A, "en")
    with pytest.raises(AttributeError):
        A.value = "urn:b"


def test_nesting_is_bounded() -> None:
    term = A
    with pytest.raises(ValueError, match="nest"):
        for _ in range(2000):
            term = Triple(A, A, term)
    assert str(term).count("<<(") == 1025
