"""Compares the nesting of elements and text in tag soup with html5lib's.

Usage: nesting.py COMMAND [PAGES]

Each element names itself and states its text, so the graph shows the whole tree. A page is left out
if html5lib does one of the things that docs/html.md says a stream cannot do.
"""

import random
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import html5lib  # type: ignore[import-untyped]

FAMILIES = [
    "div p span form ul li dl dd dt h1 h2 button object address pre section x-y input hr br",
    "table tr td th tbody thead caption colgroup col form p div span",
    "a b i nobr font div p li span button object",
    "svg math g foreignObject desc mi annotation-xml p div span form li image",
    "ruby rt rp option optgroup p span div li",
    "select option optgroup input textarea table tr td",
]
DOCTYPES = [
    "",
    "<!DOCTYPE html>",
    '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN">',
    '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN" "loose.dtd">',
]

# The Standard counts these as special, and html5lib does not.
html5lib.html5parser.specialElements |= {
    ("http://www.w3.org/2000/svg", "desc"),
    ("http://www.w3.org/1998/Math/MathML", "mi"),
    ("http://www.w3.org/1998/Math/MathML", "annotation-xml"),
}

Fact = tuple[str, str]


class CannotStream(Exception):
    """html5lib is about to move or copy something."""


def soup(seed: int) -> str:
    pick = random.Random(seed)
    names = pick.choice(FAMILIES).split()
    names = pick.sample(names, pick.randint(3, min(8, len(names))))
    parts = [pick.choice(DOCTYPES), "<body about='urn:e0'>"]
    opened: list[str] = []
    for number in range(1, pick.randint(4, 16)):
        roll = pick.random()
        if roll < 0.6 or not opened:
            opened.append(pick.choice(names))
            extra = pick.choice(["", "", " encoding='text/html' color='red'"])
            links = (
                f"rel='urn:has' resource='urn:e{number}' property='urn:text{number}'"
            )
            parts.append(f"<{opened[-1]} {links}{extra}>")
        elif roll < 0.9:
            parts.append(f"</{pick.choice(opened)}>")
        else:
            parts.append(f"t{number}")
    # Tags in a text area would be text.
    return re.sub("(<textarea.*?>)", r"\1</textarea>", "".join(parts))


def facts_of(element: Element, owner: str) -> set[Fact]:
    facts = set()
    for child in element:
        if name := child.get("resource"):
            facts |= {(name, owner), (name, "".join(child.itertext()))}
        facts |= facts_of(child, name or owner)
    return facts


def expected(page: str) -> set[Fact]:
    parser: Any = html5lib.HTMLParser()
    tree = parser.tree

    def refuse(*_: object) -> None:
        raise CannotStream

    tree.getTableMisnestedNodePosition = refuse
    original = tree.elementClass.cloneNode
    tree.elementClass.cloneNode = refuse
    try:
        root = parser.parse(page)
    finally:
        tree.elementClass.cloneNode = original
    # html5lib predates the Standard's rules for these, or does not follow them.
    codes = {code for _, code, _ in parser.errors}
    if codes & {"unexpected-start-tag-in-select"}:
        raise CannotStream
    if re.search("<(svg|math).*</(p|br)>", page):
        raise CannotStream
    return facts_of(root, "urn:e0")


def found(command: str, pages: list[str]) -> dict[int, set[Fact]]:
    with tempfile.TemporaryDirectory() as folder:
        for index, page in enumerate(pages):
            Path(folder, f"{index}.html").write_text(
                page.replace("='urn:", f"='urn:{index}:")
            )
        call = [command, "convert", "--include", "*.html", folder]
        text = subprocess.run(call, capture_output=True, text=True, check=True).stdout
    facts = defaultdict(set)
    for index, owner, name in re.findall(
        r"<urn:(\d+):(e\d+)> <\S+has> <urn:\d+:(e\d+)>", text
    ):
        facts[int(index)].add((f"urn:{name}", f"urn:{owner}"))
    for index, number, words in re.findall(r'<urn:(\d+):text(\d+)> "(.*)" \.', text):
        facts[int(index)].add((f"urn:e{number}", words))
    return facts


def main() -> None:
    pages, trees = [], []
    for seed in range(int(sys.argv[2]) if len(sys.argv) > 2 else 5000):
        try:
            trees.append(expected(soup(seed)))
        except CannotStream:
            continue
        pages.append(soup(seed))
    ours = found(sys.argv[1], pages)
    wrong = [index for index, tree in enumerate(trees) if ours[index] != tree]
    for index in sorted(wrong, key=lambda index: len(pages[index]))[:25]:
        print(re.sub(r" rel=.*?text(\d+)'", r" \1", pages[index]))
        print("  html5lib:", sorted(trees[index] - ours[index]))
        print("  rdfpush: ", sorted(ours[index] - trees[index]))
    print(f"{len(pages) - len(wrong)} passed, {len(wrong)} failed")
    sys.exit(bool(wrong) or not pages)


if __name__ == "__main__":
    main()
