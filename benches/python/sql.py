"""Asks DuckDB about N-Triples, as the table t(s, p, o): sql.py VIEW|TABLE QUERY FILE OUTPUT.

A view reads the file for each use, and a table once. It prints the seconds that it took.
"""

import sys
import time

import duckdb

# No subject or predicate has a space, so the object is the rest of the line, without " .".
STATEMENTS = """
SELECT split_part(line, ' ', 1) AS s, split_part(line, ' ', 2) AS p,
       line[length(s) + length(p) + 3 : -3] AS o
FROM read_csv({file}, columns = {{'line': 'VARCHAR'}}, auto_detect = false, header = false,
              delim = '\x01', quote = '', escape = '')
"""


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def main(kind: str, query: str, path: str, output: str) -> None:
    database = duckdb.connect(config={"preserve_insertion_order": False})
    database.execute("SET enable_progress_bar = false")
    start = time.perf_counter()
    database.execute(f"CREATE {kind} t AS {STATEMENTS.format(file=quoted(path))}")
    options = "FORMAT csv, DELIMITER '\t', QUOTE '', ESCAPE '', HEADER true"
    database.execute(f"COPY ({query}) TO {quoted(output)} ({options})")
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
