"""Compares `rdfpush query` with pyoxigraph, over seeded random datasets and queries.

Usage: queries.py RDFPUSH [SEED [COUNT]]

Each query runs with one job and with three, in memory and with everything spilled. The four must
write the same bytes, and the same multiset of answers as pyoxigraph. Where the peer departs from
the specification, a comment says which rule holds.
"""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from pyoxigraph import QueryResultsFormat, QuerySolutions, RdfFormat, Store
from pyoxigraph import parse_query_results as parse_results

WAYS = [
    [*jobs, *memory]
    for jobs in (["--jobs", "1"], ["--jobs", "3", "--chunk-size", "32"])
    for memory in ([], ["--memory", "0"])
]
NODES = ["<urn:a>", "<urn:b>", "<urn:c>", "<urn:d>"]
PREDICATES = ["<urn:p>", "<urn:q>"]
GRAPHS = ["<urn:a>", "<urn:g>"]
INTEGER = "^^<http://www.w3.org/2001/XMLSchema#integer>"
# Numbers are canonical, since pyoxigraph respells them, where RDF keeps "01" and "1" apart.
LITERALS = [f'"1"{INTEGER}', f'"2"{INTEGER}', '"x"', '"x"@en']
VARIABLES = ["?a", "?b", "?c", "?d"]


def dataset(random: Random) -> str:
    lines = [
        f"{random.choice(NODES)} {random.choice(PREDICATES)} "
        f"{random.choice(NODES * 2 + LITERALS)} {graph} .\n"
        for graph in ["", "", *GRAPHS]
        for _ in range(random.randint(4, 10))
    ]
    lines += random.choices(lines, k=10)
    random.shuffle(lines)
    return "".join(lines)


class Generator:
    """Writes one query."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.assigned = 0

    def pick(self, *choices: str) -> str:
        return self.random.choice(choices)

    def fresh(self) -> str:
        """Gives a variable that is not yet in scope, as AS requires."""
        self.assigned += 1
        return f"?v{self.assigned}"

    def variable(self) -> str:
        if self.assigned and self.random.random() < 0.15:
            return f"?v{self.random.randint(1, self.assigned)}"
        return self.pick(*VARIABLES)

    def triple(self) -> str:
        first, second = self.random.sample(VARIABLES, 2)
        subject = self.pick(*[first] * 6, self.variable(), self.pick(*NODES))
        # No `|`: pyoxigraph drops its duplicates, where SPARQL makes it a UNION.
        predicate = self.pick(*PREDICATES * 3, "?p", "^<urn:p>", "<urn:p>/<urn:q>")
        value = self.pick(*[second] * 8, self.variable(), self.pick(*NODES, *LITERALS))
        return f"{subject} {predicate} {value} ."

    def condition(self) -> str:
        left, right = self.variable(), self.variable()
        return self.pick(
            f"{left} = {right}",
            f"{left} != {right}",
            f"sameTerm({left}, {right})",
            f"STR({left}) = STR({right})",
            f"{left} = {self.pick(*NODES, *LITERALS)}",
            f"{left} IN (<urn:a>, <urn:b>, 1)",
            f"{left} = {right} || !BOUND({right})",
            f"isIRI({left}) && {left} = {right}",
        )

    def values(self) -> str:
        cells = [*NODES, "1", "UNDEF", "UNDEF"]
        rows = " ".join(f"({self.pick(*cells)} {self.pick(*cells)})" for _ in range(3))
        return f"VALUES ({' '.join(self.random.sample(VARIABLES, 2))}) {{ {rows} }}"

    def element(self, depth: int, simple: bool) -> str:
        kinds = ["triple", "triple", "FILTER"]
        if not simple:
            kinds += ["BIND", "VALUES"]
        if depth and not simple:
            kinds += ["OPTIONAL", "OPTIONAL", "UNION", "MINUS", "GRAPH", "SELECT"]
            kinds += ["EXISTS", "NOT EXISTS"]
        match kind := self.pick(*kinds):
            case "triple":
                return self.triple()
            case "FILTER":
                return f"FILTER ({self.condition()})"
            case "BIND":
                value = self.variable()
                value = self.pick(value, f"STR({value})", f"COALESCE({value}, 1)")
                return f"BIND ({value} AS {self.fresh()})"
            case "VALUES":
                return self.values()
            case "UNION":
                return f"{self.joined(depth - 1)} UNION {self.joined(depth - 1)}"
            case "GRAPH":
                inner = self.joined(depth - 1)
                name = self.pick("?g", self.variable(), *GRAPHS)
                # pyoxigraph moves the graph's variable into each triple pattern, so a MINUS
                # shares it, a subquery hides it and an OPTIONAL sees it. SPARQL binds it only
                # after the inner pattern has been evaluated.
                if any(word in inner for word in ("MINUS", "SELECT", name)):
                    name = self.pick(*GRAPHS)
                return f"GRAPH {name} {inner}"
            case "SELECT":
                return f"{{ {self.select(depth - 1)} }}"
            case "EXISTS" | "NOT EXISTS":
                # SPARQL's substitution leaves open what an outer variable means to a MINUS,
                # VALUES or subquery in here.
                return f"FILTER {kind} {self.group(0, simple=True)}"
            case _:
                return f"{kind} {self.group(depth - 1)}"

    def group(self, depth: int, simple: bool = False) -> str:
        count = self.random.randint(depth // 2, depth + 1)
        elements = [self.triple(), *(self.element(depth, simple) for _ in range(count))]
        return f"{{ {' '.join(elements)} }}"

    def joined(self, depth: int) -> str:
        """Gives a group whose EXISTS shares only the variables of its first triple.

        pyoxigraph lets an EXISTS see the other side of a join, which SPARQL evaluates apart.
        """
        group = self.group(depth)
        bound = group.partition(" . ")[0].split()

        def rename(exists: re.Match[str]) -> str:
            return re.sub(
                r"\?\w+", lambda it: it[0] if it[0] in bound else f"{it[0]}_", exists[0]
            )

        return re.sub(r"EXISTS \{[^}]*\}", rename, group)

    def select(self, depth: int) -> str:
        where = self.group(depth)
        keys = " ".join(self.random.sample(VARIABLES, self.random.randint(1, 3)))
        order = self.pick("", "", f"ORDER BY {keys}", f"ORDER BY DESC({keys[:2]})")
        if self.random.random() < 0.7:
            columns = self.pick("*", "*", "DISTINCT *", keys, f"DISTINCT {keys}")
            return f"SELECT {columns} {where} {order}"
        value = self.variable()
        aggregate = self.pick(
            "COUNT(*)",
            f"COUNT({value})",
            f"COUNT(DISTINCT {value})",
            f"SUM(IF(BOUND({value}), 2, 1))",
            f"MAX(COALESCE(STR({value}), ''))",
        )
        column = f"({aggregate} AS {self.fresh()})"
        if self.random.random() < 0.2:
            return f"SELECT {column} {where}"
        having = self.pick("", "", "HAVING (COUNT(*) > 1)")
        return f"SELECT {keys} {column} {where} GROUP BY {keys} {having} {order}"


def multiset(solutions: object) -> Counter[str]:
    assert isinstance(solutions, QuerySolutions)
    names = sorted(solutions.variables, key=str)
    return Counter(
        " ".join(f"{name}={row[name]}" for name in names if row[name] is not None)
        for row in solutions
    )


def fault(command: str, query: str, data: Path, expected: Counter[str]) -> str | None:
    outputs = set()
    for way in WAYS:
        call = [command, "query", query, str(data), "--results", "json", *way]
        run = subprocess.run(call, capture_output=True, check=False, timeout=60)
        if run.returncode != 0:
            return f"status {run.returncode} with {way}: {run.stderr.decode()}"
        outputs.add(run.stdout)
        if len(outputs) > 1:
            return f"other bytes with {way} than with {WAYS[0]}"
    found = multiset(parse_results(outputs.pop(), QueryResultsFormat.JSON))
    if found != expected:
        return f"extra {dict(found - expected)}, missing {dict(expected - found)}"
    return None


def main(command: str, seed: int = 1, count: int = 200) -> int:
    random = Random(seed)
    wrong = answered = 0
    with TemporaryDirectory() as folder:
        data = Path(folder, "data.nq")
        for _ in range(count):
            text = dataset(random)
            query = Generator(random).select(2)
            data.write_text(text)
            store = Store()
            store.load(text, RdfFormat.N_QUADS)
            expected = multiset(store.query(query))
            answered += bool(expected)
            if message := fault(command, query, data, expected):
                print(f"{query}\n  gives {message}\n  over\n{text}")
                wrong += 1
    print(f"{count} queries, {answered} with an answer, {wrong} differ")
    return int(wrong > 0 or answered < count / 3)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], *map(int, sys.argv[2:])))
