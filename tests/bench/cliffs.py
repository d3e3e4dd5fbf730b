"""Runs joins, views and changes that invite quadratic work, at a size and at four times that."""

import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from measure import PROGRAM, Job, beside_servers, measure, print_table
from shop import has_lines

HEAD = "@prefix rr: <http://www.w3.org/ns/r2rml#> .\n"
NUMBERS = {
    "sqlite": "(WITH RECURSIVE s (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < {n}) SELECT i FROM s) s",
    "postgresql": "generate_series(1, {n}) s (i)",
    "mariadb": "(SELECT seq AS i FROM seq_1_to_{n}) s",
}


def link(child: str, subject: str, parent: str, target: str, on: str) -> str:
    """A mapping that links two logical tables on a column of one name."""
    return f"""{HEAD}<#Parent> rr:logicalTable [ {parent} ] ; rr:subjectMap [ rr:template "urn:parent:{target}" ] .
<#Child> rr:logicalTable [ {child} ] ; rr:subjectMap [ rr:template "urn:child:{subject}" ] ;
  rr:predicateObjectMap [ rr:predicate <urn:p> ; rr:objectMap
    [ rr:parentTriplesMap <#Parent> ; rr:joinCondition [ rr:child "{on}" ; rr:parent "{on}" ] ] ] ."""


def typed(*columns: str) -> str:
    table = 'rr:logicalTable [ rr:tableName "a" ]'
    return HEAD + "".join(f'[] {table} ; rr:subjectMap [ rr:template "urn:a:{{{column}}}" ; rr:class <urn:C> ] .\n' for column in columns)


TWO_TABLES = """CREATE TABLE a (id INTEGER PRIMARY KEY, k TEXT); INSERT INTO a SELECT i, {key} FROM {numbers};
CREATE TABLE b (id INTEGER PRIMARY KEY, k TEXT); INSERT INTO b SELECT * FROM a;"""
A, B = 'rr:tableName "a"', 'rr:tableName "b"'
UPPER_A, UPPER_B = (f'rr:sqlQuery "SELECT id, upper(k) AS k FROM {table}"' for table in "ab")
UUIDS = """CREATE TABLE a (id uuid PRIMARY KEY, k uuid); CREATE INDEX ON a (k);
INSERT INTO a SELECT md5(i::text)::uuid, md5((i / 2)::text)::uuid FROM {numbers}; ANALYZE"""
KEYLESS = "CREATE TABLE a (id int, k text); INSERT INTO a SELECT i, i FROM {numbers}; ANALYZE"
VIEW = "CREATE VIEW wide AS SELECT " + ", ".join(f"id + {n} AS c{n}" for n in range(10)) + " FROM a;"


@dataclass
class Case:
    name: str
    product: str
    sql: str
    mapping: str
    lines: Callable[[int], int] = lambda rows: rows
    update: str = ""  # If set, `changes` is timed after it.


CASES = [
    *(Case("A self-join on part of a key", product, TWO_TABLES.replace("{key}", "i % 20"), link(A, "{k}", A, "{k}-{id}", "k")) for product in NUMBERS),
    *(Case("A join in which both sides repeat", product, TWO_TABLES.replace("{key}", "i % 20"), link(A, "{k}", B, "{id}", "k")) for product in NUMBERS),
    *(Case("A join on computed columns", product, TWO_TABLES.replace("{key}", "i"), link(UPPER_A, "{id}", UPPER_B, "{id}", "k")) for product in NUMBERS),
    Case("A join on TEXT columns", "mariadb", TWO_TABLES.replace("{key}", "i"), link(A, "{id}", B, "{id}", "k")),
    Case("A view, converted to R2RML", "sqlite", TWO_TABLES.replace("{key}", "i") + VIEW, "", lambda rows: 11 * rows),
    Case("`changes` of one row, by UUIDs", "postgresql", UUIDS, typed("id", "k"), lambda _: 1, "INSERT INTO a VALUES (gen_random_uuid(), NULL)"),
    Case("`changes` of all rows, with no key", "postgresql", KEYLESS, typed("k"), lambda rows: 2 * rows, "UPDATE a SET k = k || 'x'"),
]


def job_of(case: Case, name: str, rows: int, folder: Path) -> Job:
    source = str(folder / f"{name}.db") if case.product == "sqlite" else f"{os.environ[case.product.upper()]}/{name}"
    client = ["sqlite3", source] if case.product == "sqlite" else [f"on-{case.product}", name]

    def execute(sql: str) -> None:
        subprocess.run(client, input=sql.encode(), check=True)

    execute(case.sql.format(numbers=NUMBERS[case.product].format(n=rows)))
    mapping = folder / f"{name}.ttl"
    mapping.write_text(case.mapping)
    if not case.mapping:
        subprocess.run([PROGRAM, "convert", "direct", "--to", "r2rml", "--include", "wide", "--db", source, "-o", mapping], check=True)
    if case.update:
        subprocess.run([PROGRAM, "track", mapping, "--db", source, "-q"], check=True)
    command: list[str | Path] = [PROGRAM, "changes" if case.update else "run", mapping, "--db", source]
    return Job(case.name, command, folder / "out", has_lines(case.lines(rows)), prepare=partial(execute, case.update))


def ontology_job(tables: int, folder: Path) -> Job:
    script = folder / f"tables{tables}.sql"
    columns = "id INTEGER PRIMARY KEY, name TEXT, made DATE, hub INTEGER REFERENCES t0"
    script.write_text("".join(f"CREATE TABLE t{n} ({columns}, up INTEGER REFERENCES t{n // 2});\n" for n in range(tables)))
    # A table's class has 2 statements, and each of its 7 properties has 4.
    return Job("rdfs", [PROGRAM, "run", "direct", "rdfs", "--db", script], folder / "out", has_lines(30 * tables))


def run_beside_servers(folder: Path, runs: int) -> None:
    pairs = [
        (case.name, case.product, [job_of(case, f"cliff{number}_{rows}", rows, folder) for rows in (25_000, 100_000)])
        for number, case in enumerate(CASES)
    ]
    pairs.append(("`direct rdfs` on 250 and 1,000 tables", "sqlite", [ontology_job(tables, folder) for tables in (250, 1000)]))
    for _, _, jobs in pairs:
        measure(jobs, min(runs, 3))
    print_table(
        "Linear work has a ratio of at most 4, and quadratic work one of 16",
        ["Work", "Database", "25,000 rows, s", "100,000 rows, s", "Ratio"],
        [[name, product, f"{small.seconds:.2f}", f"{large.seconds:.2f}", f"{large.seconds / small.seconds:.1f}"] for name, product, (small, large) in pairs],
    )


def run(folder: Path, runs: int) -> None:
    beside_servers(__file__, folder, runs)


if __name__ == "__main__":
    run_beside_servers(Path(sys.argv[1]), int(sys.argv[2]))
