"""Checks that rdfpush finds the Microdata that extruct finds, in seeded pages of a shop.

Usage: microdata.py RDFPUSH [CONTEXT]

With CONTEXT, a copy of schema.org's context, it prints the speed for all three kinds instead.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import extruct  # type: ignore[import-untyped]
import pyoxigraph

BASE = "http://example.org/shop/page"
SCHEMA = "https://schema.org/"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
WORDS = ["kettle", "caf&eacute;", "red", "steel", "&amp;", "größer", "lid", "tea"]


def shop(seed: int) -> str:
    """A page with menus, Open Graph, a script, and products with offers and reviews."""
    choose = random.Random(seed)

    def words(count: int) -> str:
        return " ".join(choose.choices(WORDS, k=count))

    def review() -> str:
        return f"""<li itemprop=review itemscope itemtype={SCHEMA}Review>
<b itemprop="author creator">{words(2)}</b>
<time itemprop=datePublished datetime=2031-03-{choose.randint(10, 28)}>lately</time>
<div itemprop=reviewBody>{words(30)} <em>{words(2)}</em></div>
<span itemprop=reviewRating itemscope><meter itemprop=ratingValue value=4></meter></span>"""

    def product(number: int) -> str:
        reviews = "".join(review() for _ in range(choose.randint(0, 4)))
        return f"""<article id=p{number} itemscope itemtype={SCHEMA}Product itemref=brand>
<h2><a itemprop=url href="../p/{number}?a&amp;b"><span itemprop=name>{words(3)}</span></a></h2>
<img itemprop=image src=/i/{number}.jpg alt=""><p class=teaser>{words(60)}
<div itemprop=offers itemscope itemtype={SCHEMA}Offer>
<span itemprop=price content={choose.randint(1, 99)}.00>cheap</span>
<meta itemprop=priceCurrency content=EUR><link itemprop=availability href={SCHEMA}InStock>
</div><ul>{reviews}</ul></article>"""

    menu = "".join(
        f'<li class="menu item"><a href="/c/{n}"><span>{words(2)}</span></a></li>\n'
        for n in range(300)
    )
    crumbs = [{"@type": "ListItem", "position": n, "name": words(2)} for n in range(5)]
    script = {"@context": SCHEMA, "@type": "BreadcrumbList", "itemListElement": crumbs}
    products = "".join(map(product, range(choose.randint(5, 30))))
    return f"""<!DOCTYPE html><html lang=en><head><meta charset=utf-8><title>Shop</title>
<meta property=og:title content="{words(4)}"><meta property=og:type content=website>
<style>{".menu > a { color: red }" * 400}</style>
<script type="application/ld+json">{json.dumps(script)}</script></head>
<body><nav><ul>{menu}</ul></nav><main id=main>{products}</main>
<footer id=brand><span itemprop=brand>{words(2)}</span></footer></body></html>"""


def theirs(value: Any) -> str:
    """An item as text, with its properties in order. extruct tidies white space."""
    if isinstance(value, str):
        return " ".join(value.split())
    pairs = {f"{TYPE} {value['type']}"} if "type" in value else set()
    for name, values in value["properties"].items():
        for one in values if isinstance(values, list) else [values]:
            pairs.add(f"{SCHEMA}{name} {theirs(one)}")
    return f"[{'; '.join(sorted(pairs))}]"


def ours(ntriples: bytes) -> Iterator[str]:
    """The same text for each item that is no property."""
    nodes: dict[Any, list[Any]] = {}
    for quad in pyoxigraph.parse(ntriples, pyoxigraph.RdfFormat.N_TRIPLES):
        nodes.setdefault(quad.subject, []).append(quad)

    def text(term: Any) -> str:
        if term not in nodes:
            return " ".join(term.value.split())
        pairs = {f"{quad.predicate.value} {text(quad.object)}" for quad in nodes[term]}
        return f"[{'; '.join(sorted(pairs))}]"

    objects = {quad.object for quads in nodes.values() for quad in quads}
    return (text(node) for node in nodes if node not in objects)


def compare(rdfpush: str, pages: list[Path]) -> bool:
    items, wrong = 0, 0
    for page in pages:
        command = [rdfpush, "convert", "--extract", "microdata", "--base", BASE]
        found = sorted(ours(subprocess.check_output([*command, page])))
        peer = extruct.extract(page.read_bytes(), BASE, syntaxes=["microdata"])
        expected = sorted(map(theirs, peer["microdata"]))
        items += len(expected)
        if found != expected:
            wrong += 1
            print(page.name, found[:1], expected[:1], sep="\n")
    print(f"{len(pages)} pages with {items} items, and we differ on {wrong} pages.")
    return wrong == 0 and items > 0


def measure(rdfpush: str, context: str, pages: list[Path]) -> None:
    def our_seconds() -> float:
        options = ["--extract", "rdfa,jsonld,microdata", "--map", f"{SCHEMA}={context}"]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(
            [rdfpush, "convert", "-j", "1", "--base", BASE, *options, *pages],
            stdout=subprocess.DEVNULL,
            check=True,
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    def their_seconds() -> float:
        start, kinds = time.process_time(), ["rdfa", "json-ld", "microdata"]
        for page in pages:
            extruct.extract(page.read_bytes(), BASE, syntaxes=kinds)
        return time.process_time() - start

    size = sum(page.stat().st_size for page in pages) / 1e6
    we, they = (min(run() for _ in range(3)) for run in (our_seconds, their_seconds))
    print(f"{size:.1f} MB: {we:.3f} s against {they:.3f} s, {they / we:.1f} times")


def main(rdfpush: str, context: str | None = None) -> int:
    with tempfile.TemporaryDirectory() as folder:
        pages = [Path(folder, f"{seed}.html") for seed in range(100 if context else 20)]
        for seed, page in enumerate(pages):
            page.write_text(shop(seed), encoding="utf-8")
        if context:
            measure(rdfpush, context, pages)
            return 0
        return 0 if compare(rdfpush, pages) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
