"""Turns of the event loop, the limits on output, and the positions of statements."""

import asyncio
import math
from collections.abc import AsyncIterator
from pathlib import Path

import pytest
import rdfpush

LINES = b"<urn:s> <urn:p> <urn:a> .\n <urn:s> <urn:p> <urn:b> .\n"


async def once(data: bytes) -> AsyncIterator[bytes]:
    yield data


@pytest.mark.parametrize("context", ["{}", '"urn:terms"'])
def test_other_tasks_run_while_one_chunk_is_parsed(context: str, tmp_path: Path) -> None:
    copy = tmp_path / "terms.jsonld"
    copy.write_text('{"@context": {}}')
    held = f'{{"urn:p": [{",".join("1" * 50_000)}], "@context": {context}}}'.encode()

    async def count_between_turns() -> list[int]:
        counts = [0]

        async def tick() -> None:
            while True:
                counts.append(0)
                await asyncio.sleep(0)

        ticker = asyncio.create_task(tick())
        async for _ in rdfpush.parse_async(once(held), "jsonld", map={"urn:terms": copy}):
            counts[-1] += 1
        ticker.cancel()
        return counts

    counts = asyncio.run(count_between_turns())
    assert sum(counts) == 50_000 and max(counts) < 10_000


def test_output_has_a_limit_that_can_be_turned_off() -> None:
    with pytest.raises(rdfpush.ParseError, match="raise it with max_output_"):
        list(rdfpush.parse(LINES, max_output_allowance=10, max_output_ratio=0))
    assert len(list(rdfpush.parse(LINES, max_output_allowance=10, max_output_ratio=math.inf))) == 2
    assert len(list(rdfpush.parse(LINES, max_output_allowance=math.inf, max_output_ratio=0))) == 2


def test_positions_come_on_request() -> None:
    async def gather() -> list[rdfpush.Quad]:
        return [quad async for quad in rdfpush.parse_async(once(LINES), "nt", positions=True)]

    parser, pushed = rdfpush.Parser("nt", positions=True), []
    for line in LINES.splitlines(keepends=True):
        parser.feed(line)
        pushed += parser.quads()
    plain = list(rdfpush.parse(LINES))
    assert [quad.position for quad in plain] == [None, None]
    pulled = [list(rdfpush.parse(LINES, "nt", positions=True, jobs=jobs)) for jobs in (1, 2)]
    for quads in (*pulled, pushed, asyncio.run(gather())):
        assert quads == plain
        places = [(at.line, at.column, at.byte) for quad in quads if (at := quad.position)]
        assert places == [(1, 1, 0), (2, 2, 27)]
