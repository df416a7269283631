"""Compares `rdfpush query` with independent implementations, over seeded random expressions.

Usage: expressions.py RDFPUSH [SEED [COUNT]]

Numbers are checked against `fractions` and `decimal`, times against `datetime`, and strings
against rdflib. Where a peer departs from the specifications, a comment says which rule holds.
"""

import json
import math
import operator
import struct
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from decimal import Context, Decimal
from fractions import Fraction
from random import Random
from typing import Any

from rdflib import Graph, Literal
from rdflib.query import ResultRow

XSD = "http://www.w3.org/2001/XMLSchema#"
# In the order of promotion.
NUMERIC = ["integer", "decimal", "float", "double"]
ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
ROUNDINGS: dict[str, Callable[[Fraction], int]] = {
    "FLOOR": math.floor,
    "CEIL": math.ceil,
    # Python rounds a half to even. XPath's fn:round takes it towards positive infinity.
    "ROUND": lambda x: math.floor(x + Fraction(1, 2)),
}


@dataclass(frozen=True)
class Value:
    """The name of an XSD type, or `@` and a language, and a value."""

    kind: str
    value: Any


# An expression, and its value or None for an error.
Case = tuple[str, Value | None]


def narrow(kind: str, x: float) -> float:
    """Rounds to single precision for xsd:float."""
    try:
        return (
            float(struct.unpack("f", struct.pack("f", x))[0]) if kind == "float" else x
        )
    except OverflowError:
        return math.copysign(math.inf, x)


def promote(a: Value, b: Value) -> tuple[str, Any, Any]:
    kind = max(a.kind, b.kind, key=NUMERIC.index)
    if kind in ("integer", "decimal"):
        return kind, a.value, b.value
    return kind, narrow(kind, float(a.value)), narrow(kind, float(b.value))


def quotient(exact: Fraction) -> Fraction:
    """XPath leaves the precision to the implementation. This is docs/query-values.md's."""
    if 10 ** exact.denominator.bit_length() % exact.denominator == 0:
        return exact
    digits = Context(prec=28).divide(exact.numerator, exact.denominator)
    return Fraction(digits) if digits.adjusted() < 10 else round(exact, 18)


def calculate(sign: str, a: Value, b: Value) -> Value | None:
    kind, x, y = promote(a, b)
    if isinstance(x, Fraction):
        if sign != "/":
            return Value(kind, ARITHMETIC[sign](x, y))
        return Value("decimal", quotient(x / y)) if y else None
    if sign == "/" and y == 0:
        # Python raises an error. op:numeric-divide follows IEEE 754.
        return Value(kind, x * math.copysign(math.inf, y))
    return Value(kind, narrow(kind, ARITHMETIC[sign](x, y)))


def apply(name: str, a: Value) -> Value | None:
    x = a.value
    if name in ("-", "ABS"):
        return Value(a.kind, -x if name == "-" else abs(x))
    if name == "xsd:double":
        return Value("double", float(x))
    if isinstance(x, float) and not math.isfinite(x):
        return a if name in ROUNDINGS else None
    if name == "xsd:integer":
        return Value("integer", Fraction(math.trunc(x)))
    if name == "xsd:short":
        return Value("integer", Fraction(int(x))) if -32768 <= int(x) < 32768 else None
    whole = ROUNDINGS[name](Fraction(x))
    # XPath keeps the type, and the sign of a zero. Python gives an int.
    return Value(
        a.kind, math.copysign(whole, x) if isinstance(x, float) else Fraction(whole)
    )


def numeral(random: Random) -> Case:
    def digits() -> str:
        count = random.choice([1, 1, 1, 2, 3, 9, 18, 19, 25])
        return "".join(random.choices(random.choice(["0123456789", "059"]), k=count))

    kind = random.choices(NUMERIC, [5, 5, 1, 1])[0]
    text = random.choice(["", "", "-", "+"]) + digits()
    if random.random() < 0.1:
        text = str(random.choice([1, -1]) * 2**63 + random.randint(-2, 2))
    if kind != "integer":
        text += "." + digits()
    value = Fraction(text) if kind in NUMERIC[:2] else narrow(kind, float(text))
    return f'"{text}"^^xsd:{kind}', Value(kind, value)


def number(random: Random, depth: int = 3) -> Case:
    if depth == 0 or random.random() < 0.1:
        return numeral(random)
    left, a = number(random, depth - 1)
    if random.random() < 0.3:
        name = random.choice(
            [*ROUNDINGS, "-", "ABS", "xsd:integer", "xsd:short", "xsd:double"]
        )
        # The plus makes an xsd:integer of a derived type.
        return f"(+{name}({left}))".replace("(+-", "(-"), a and apply(name, a)
    right, b = number(random, depth - 1)
    sign = random.choice(list(ARITHMETIC))
    return f"({left} {sign} {right})", a and b and calculate(sign, a, b)


def comparison(random: Random) -> Case:
    left, a = number(random, 1)
    right, b = (left, a) if random.random() < 0.2 else number(random, 1)
    sign = random.choice(list(COMPARISONS))
    result = a and b and Value("boolean", COMPARISONS[sign](*promote(a, b)[1:]))
    return f"({left} {sign} {right})", result


def time(random: Random) -> Case:
    def zone() -> timezone:
        return timezone(timedelta(minutes=random.randint(-28, 28) * 30))

    def moment() -> tuple[str, datetime]:
        start = datetime(
            random.randint(500, 9000), random.choice([1, 3, 8]), 1, tzinfo=zone()
        )
        value = start + timedelta(milliseconds=random.randint(-(10**8), 10**8))
        return f'"{value.isoformat()}"^^xsd:dateTime', value

    def duration(seconds: int) -> str:
        return f'"{"-" * (seconds < 0)}PT{abs(seconds)}S"^^xsd:dayTimeDuration'

    (left, a), (right, b) = moment(), moment()
    seconds = random.randint(-(10**10), 10**10) // 10 ** random.randint(0, 9)
    sign, other = random.choice(list(COMPARISONS)), zone()
    offset = duration(int(other.utcoffset(None).total_seconds()))
    return random.choice(
        [
            (
                f"({left} + {duration(seconds)})",
                Value("dateTime", a + timedelta(seconds=seconds)),
            ),
            (
                f"({right} + ({left} - {right}))",
                Value("dateTime", a.astimezone(b.tzinfo)),
            ),
            (f"ADJUST({left}, {offset})", Value("dateTime", a.astimezone(other))),
            (f"DAY({left})", Value("integer", Fraction(a.day))),
            (f"({left} {sign} {right})", Value("boolean", COMPARISONS[sign](a, b))),
        ]
    )


def pattern(random: Random) -> str:
    # Python's \w has `_` and lacks symbols, and XSD's is the other way round, so the texts have
    # neither. No pattern matches the empty string, which fn:replace refuses and Python does not.
    atoms = [
        "a",
        "b",
        "é",
        ".",
        r"\\d",
        r"\\w",
        r"\\W",
        r"\\s",
        "[a-b1]",
        "[^a ]",
        "(a|B1)",
    ]
    rest = "".join(
        random.choice(atoms) + random.choice(["", "?", "*", "+", "+?", "{1,2}"])
        for _ in range(random.randint(0, 2))
    )
    again = random.choice(["", "", "", r"\\1"])
    text = f'"{random.choice(["", "", "^"])}({random.choice(atoms)}){rest}{again}"'
    # A pattern that is not a constant is compiled by other code.
    return random.choice([text, f"COALESCE({text})"])


def string(random: Random, tag: str, depth: int) -> str:
    if depth == 0:
        text = "".join(random.choices("aabB1 é-ß/𐐷", k=random.randint(0, 8)))
        return f'"{text}"{tag}'
    inner, mark = string(random, tag, depth - 1), random.choice("ab1é")
    return random.choice(
        [
            f"UCASE({inner})",
            f"LCASE({inner})",
            f"CONCAT({inner}, {string(random, tag, depth - 1)})",
            # rdflib counts a start below 1 from the end. fn:substring cuts it off.
            f"SUBSTR({inner}, {random.randint(1, 5)}, {random.randint(0, 6)})",
            f'STRBEFORE({inner}, "{mark}")',
            f'STRAFTER({inner}, "{mark}")',
            # rdflib takes the flags of REPLACE for a count, so it gets none.
            f'REPLACE({inner}, {pattern(random)}, "{random.choice(["", "x", "$1-$1"])}")',
        ]
    )


def text(random: Random) -> Case:
    inner = string(random, random.choice(["", "@en"]), random.randint(1, 2))
    expression = random.choice(
        [
            inner,
            inner,
            f"STRLEN({inner})",
            f"ENCODE_FOR_URI({inner})",
            f"{random.choice(['MD5', 'SHA1', 'SHA256', 'SHA384', 'SHA512'])}(STR({inner}))",
            f'{random.choice(["CONTAINS", "STRSTARTS", "STRENDS"])}({inner}, "a")',
            f'REGEX({inner}, {pattern(random)}, "{random.choice(["", "i"])}")',
            f"(STR({inner}) < {string(random, '', 0)})",
        ]
    )
    for row in Graph().query(f"SELECT ({expression} AS ?v) {{}}"):
        if isinstance(row, ResultRow) and isinstance(term := row[0], Literal):
            return expression, read(str(term), term.datatype, term.language)
    return expression, None


def read(lexical: str, datatype: str | None, language: str | None) -> Value:
    kind = f"@{language}" if language else (datatype or "string").removeprefix(XSD)
    readers: dict[str, Callable[[str], Any]] = {
        "integer": lambda text: Fraction(int(text)),
        "decimal": lambda text: Fraction(Decimal(text)),
        "float": lambda text: narrow("float", float(text)),
        "double": float,
        "boolean": {"true": True, "false": False}.get,
        "dateTime": datetime.fromisoformat,
    }
    return Value(kind, readers.get(kind, str)(lexical))


def ask(command: str, expressions: list[str]) -> list[Value | None]:
    columns = " ".join(f"({it} AS ?v{n})" for n, it in enumerate(expressions))
    call = [command, "query", f"SELECT {columns} {{}}", "--results", "json"]
    run = subprocess.run(
        call, input=b"<urn:s> <urn:p> <urn:o> .\n", capture_output=True, check=False
    )
    if run.returncode != 0:
        sys.exit(f"status {run.returncode}: {run.stderr.decode()}")
    [row] = json.loads(run.stdout)["results"]["bindings"]
    terms = (row.get(f"v{n}") for n in range(len(expressions)))
    return [
        it and read(it["value"], it.get("datatype"), it.get("xml:lang")) for it in terms
    ]


def main(command: str, seed: int = 1, count: int = 1000) -> int:
    random = Random(seed)
    status = 0
    families: list[Callable[[Random], Case]] = [number, comparison, time, text]
    for family in families:
        cases = [family(random) for _ in range(count)]
        wrong = 0
        for start in range(0, count, 10):
            batch = cases[start : start + 10]
            answers = ask(command, [expression for expression, _ in batch])
            for (expression, expected), found in zip(batch, answers, strict=True):
                # Unlike ==, repr tells zones and zeros apart, and takes NaN for itself.
                if repr(found) != repr(expected):
                    print(f"{expression}\n  gives {found}\n  not   {expected}")
                    wrong += 1
        values = sum(expected is not None for _, expected in cases)
        print(
            f"{family.__name__}: {count} expressions, {values} with a value, {wrong} differ"
        )
        if wrong or values < count / 2:
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], *map(int, sys.argv[2:])))
