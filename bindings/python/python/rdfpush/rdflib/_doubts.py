"""Finds valid documents that rdflib may read otherwise than we do, or refuse.

A needless doubt costs only time, since rdflib then reads the document.
"""

import json
import re
from collections.abc import Iterable
from typing import Any


class Doubt(Exception):
    """rdflib has to read this document."""


def doubt(reason: object) -> None:
    if reason:
        raise Doubt


_SCHEME = rb"[A-Za-z][A-Za-z0-9+.-]*:"
# rdflib resolves against such a base as RFC 3986 does.
_PLAIN_BASE = re.compile(rb"(https?://[^/?#;&\\]+|file://)(/(?!\.\.?(/|#|$))[^/?#;&\\]+)*/?#?")
_SPACED_SUFFIX = re.compile(rb'"(?:[ \t]+(?:@[A-Za-z0-9-]+[ \t]*[.<_]|\^\^)|\^\^[ \t])')
_SPACED_TURTLE_SUFFIX = [re.compile(quote + rb"\s+(?:@[A-Za-z]|\^\^)") for quote in (b'"', b"'")]
_RELATIVE = re.compile(rb"<(?!%s)([^<>\x00- \"]*)>" % _SCHEME)
_PLAIN_RELATIVE = re.compile(rb"(?!\?)(\./|(\.\./)*)(?!(.*/)?\.\.?([/?#]|$))[^:\\]*")
_FINAL_DOT = re.compile(rb"\\\.(?![\w:%\\-])")
_TURTLE_BASE = re.compile(rb"base\s*(?:<([^>]*)>|#)")
_VERSION = re.compile(rb"version(?<![\w:/#\"'-]version)(?<![\w,] version)\s*[\"'#]")


def is_plain_base(base: str) -> bool:
    return bool(_PLAIN_BASE.fullmatch(base.encode(errors="replace"))) and not base.endswith("#")


def check_lines(data: bytes) -> None:
    """N-Triples and N-Quads."""
    doubt(data.startswith(b"\xef\xbb\xbf") or b"VERSION" in data or _SPACED_SUFFIX.search(data))


def check_turtle(data: bytes) -> None:
    """Turtle and TriG."""
    lower = data.lower()
    doubt(data.startswith(b"\xef\xbb\xbf") or _VERSION.search(lower))
    doubt(b"\r" in data and data.count(b"\r") != data.count(b"\r\n"))
    doubt(any(pattern.search(data) for pattern in _SPACED_TURTLE_SUFFIX))
    # rdflib takes an escaped dot at the end of a name for the end of the statement.
    doubt(_FINAL_DOT.search(data))
    if references := set(_RELATIVE.findall(data)):
        doubt(not all(map(_PLAIN_RELATIVE.fullmatch, references)))
        doubt(not all(is_plain_base(it.decode("latin-1")) for it in _TURTLE_BASE.findall(lower)))


_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)?<\?xml[^>]*>")
_KNOWN_DECLARATION = re.compile(
    rb"""version\s*=\s*.1\.0.\s*(encoding\s*=\s*.(utf-8|iso-8859-1|us-ascii)["']|standalone|\?)""",
    re.IGNORECASE,
)
_VALUE = rb"""\s*=\s*["']([^"']*)"""
_XML_LITERAL = re.compile(rb"""parseType\s*=(?!\s*.(?:Resource|Collection))""")
_XML_BASE = re.compile(rb"xml:base" + _VALUE)
_NAMESPACE = re.compile(rb"xmlns(?::[^\s=]*)?" + _VALUE)
_UNLIKE_XML = [
    # rdflib leaves a datatype relative, and Python drops empty segments from a relative path.
    re.compile(rb"""type\s*=\s*["'](?!%s|&\w+;)""" % _SCHEME),
    re.compile(
        rb"""=(?:(?<=about=)|(?<=resource=)|(?<=\s=))\s*(?:"(?!%s)[^"<]*|'(?!%s)[^'<]*)//"""
        % (_SCHEME, _SCHEME)
    ),
    # RDF 1.2.
    re.compile(rb":(?:version|annotation|annotationNodeID|dir)\s*="),
]
_ROOT = re.compile(rb"<[\w.-]+:RDF\s|<RDF\s")
_FIRST_TAG = re.compile(rb"<!--.*?-->|(<[^!?])", re.DOTALL)
# Python's urljoin changes these, though they are absolute.
_REJOINED = re.compile(r"\n(?:[a-z]*[A-Z]|(?:https?|file):(?!//)|file://[^/]|https?://[/?#\n])")
_EMPTY_PART = [re.compile(r"\?[#\n]"), re.compile(r";[?#\n]"), re.compile(r"/\.\.?[/?#\n]")]


def check_xml(data: bytes) -> None:
    declaration = _DECLARATION.match(data)
    doubt(b"\0" in data[:4] or declaration and not _KNOWN_DECLARATION.search(declaration[0]))
    root = next((tag.start() for tag in _FIRST_TAG.finditer(data) if tag[1]), 0)
    doubt(not _ROOT.match(data, root))
    # rdflib spells an XML literal in its own way.
    doubt(_XML_LITERAL.search(data))
    doubt(not all(map(_PLAIN_BASE.fullmatch, _XML_BASE.findall(data))))
    doubt(any(pattern.search(data) for pattern in _UNLIKE_XML))


def check_xml_names(data: bytes, namespaces: Iterable[str], iris: Iterable[str]) -> None:
    # rdflib also binds a namespace that is no IRI.
    missing = set(_NAMESPACE.findall(data)) - {iri.encode() for iri in namespaces}
    doubt(any(not iri.startswith(b"&") for iri in missing))
    lines = "\n".join(["", *iris, ""])
    doubt(any(pattern.search(lines) for pattern in (_REJOINED, *_EMPTY_PART)))


_KEYWORD = re.compile(rb'"@([A-Za-z]*)"')
_PLAIN_KEYWORDS = set(b"context id type value language graph list set container vocab".split())
_LIST_OBJECT = re.compile(rb'"@list"\s*:')
_NESTED_ARRAY = re.compile(rb'[\[,]\s*\[|"@set"\s*:')
_COLON_FIRST = re.compile(rb'":(?<=[\s{,\[:]":)(?=[^\s"\[{])')
_BOOLEANS = [re.compile(word + rb"\s*[,\]}]") for word in (b"true", b"false")]
_BOOLEAN_VALUE = re.compile(rb'"@value"\s*:\s*[tf]')


def _refuse_number(text: str) -> None:
    raise Doubt


def names_boolean(data: bytes) -> bool:
    return b':boolean"' in data or b'#boolean"' in data


def plain_context(data: bytes) -> dict[str, Any]:
    """The context of JSON-LD that keeps to the features which rdflib reads by the spec."""
    doubt(set(_KEYWORD.findall(data)) - _PLAIN_KEYWORDS or b"\\u0040" in data)
    # rdflib gives a number the datatype and the spelling that it has in Python.
    document = json.loads(data.decode(), parse_int=_refuse_number, parse_float=_refuse_number)
    # To rdflib, a boolean of JSON differs slightly from a string with that datatype.
    has_boolean = any(pattern.search(data) for pattern in _BOOLEANS)
    doubt(has_boolean and (names_boolean(data) or _BOOLEAN_VALUE.search(data)))
    has_context = isinstance(document, dict) and "@context" in document
    doubt(data.count(b'"@context"') != has_context)
    context: dict[str, Any] = document["@context"] if has_context else {}
    doubt(not isinstance(context, dict))
    has_list_object = _LIST_OBJECT.search(data)
    # rdflib does not flatten an array in a list.
    doubt(has_list_object and _NESTED_ARRAY.search(data))
    for definition in context.values():
        entries = definition if isinstance(definition, dict) else {"@id": definition}
        iri = entries.get("@id")
        doubt(not isinstance(iri, str) or iri.startswith(("@", "_:")))
        doubt(entries.get("@container") not in (None, "@set", "@list"))
        doubt(has_boolean and entries.get("@type") not in (None, "@id", "@vocab"))
        # rdflib takes the keyword for a datatype in that vocabulary.
        doubt(has_boolean and "@type" in entries and "@vocab" in context)
        # rdflib puts a list in such a list.
        doubt(entries.get("@container") == "@list" and has_list_object)
    # rdflib takes a name that starts with a colon for a relative IRI.
    doubt(_COLON_FIRST.search(data))
    return context
