"""Runs three Datalog programs beside Nemo, as whole processes from the same rows."""

import csv
import random
import re
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from measure import PROGRAM, Job, measure, print_table, require
from peer_tools import python_with

NEMO = """
import sys
from nmo_python import NemoEngine, NemoOutputManager, load_string
engine = NemoEngine(load_string(sys.argv[1]))
engine.reason()
for predicate in sys.argv[3:]:
    engine.write_result(predicate, NemoOutputManager(sys.argv[2], overwrite=True))
"""
MAPPING = """
@prefix rr: <http://www.w3.org/ns/r2rml#> .
<#Edge> rr:logicalTable [ rr:tableName "edge" ] ; rr:subjectMap [ rr:template "urn:n:{a}" ] ;
  rr:predicateObjectMap [ rr:predicate <t:edge> ; rr:objectMap [ rr:template "urn:n:{b}" ] ] .
"""
TRIPLE = re.compile(r'<urn:n:(\d+)> <t:(\w+)> (?:<urn:n:|")(\d+)')


@dataclass
class Program:
    name: str
    edges: Iterable[tuple[int, int]]
    predicates: list[str]
    rif: str
    nemo: str


def programs() -> list[Program]:
    choose = random.Random(1)
    return [
        Program(
            "A transitive closure",
            # Deep trees, in which a tenth of the nodes have a second parent.
            [(node, node - choose.randint(1, min(3, node % 640))) for node in range(64_000) if node % 640 for _ in range(1 + (node % 10 == 0))],
            ["above"],
            """Forall ?x ?y (?x[t:above -> ?y] :- ?x[t:edge -> ?y])
               Forall ?x ?y ?z (?x[t:above -> ?z] :- And(?x[t:edge -> ?y] ?y[t:above -> ?z]))""",
            "above(?x, ?y) :- edge(?x, ?y) . above(?x, ?z) :- edge(?x, ?y), above(?y, ?z) .",
        ),
        Program(
            "The same generation",
            [(node, (node - 1) // 3) for node in range(1, 3280)],
            ["same"],
            """Forall ?x ?y ?p (?x[t:same -> ?y] :- And(?x[t:edge -> ?p] ?y[t:edge -> ?p] Not(?x = ?y)))
               Forall ?x ?y ?p ?q (?x[t:same -> ?y] :- And(?x[t:edge -> ?p] ?p[t:same -> ?q] ?y[t:edge -> ?q]))""",
            "same(?x, ?y) :- edge(?x, ?p), edge(?y, ?p), ?x != ?y . same(?x, ?y) :- edge(?x, ?p), same(?p, ?q), edge(?y, ?q) .",
        ),
        Program(
            "Negation and counts",
            [(choose.randrange(200_000), choose.randrange(200_000)) for _ in range(800_000)],
            ["strangers", "degree"],
            """Forall ?x ?y ?z (t:near(?x ?z) :- And(?x[t:edge -> ?y] ?y[t:edge -> ?z]))
               Forall ?x ?z (?x[t:strangers -> External(rm:count(?z))] :- And(t:near(?x ?z) Not(?x[t:edge -> ?z])))
               Forall ?x ?y (?x[t:degree -> External(rm:count(?y))] :- ?x[t:edge -> ?y])""",
            """near(?x, ?z) :- edge(?x, ?y), edge(?y, ?z) . strangers(?x, #count(?z)) :- near(?x, ?z), ~edge(?x, ?z) .
               degree(?x, #count(?y)) :- edge(?x, ?y) .""",
        ),
    ]


def store_edges(edges: Iterable[tuple[int, int]], folder: Path) -> None:
    rows = sorted(set(edges))
    (folder / "edge.db").unlink(missing_ok=True)
    database = sqlite3.connect(folder / "edge.db")
    database.execute("CREATE TABLE edge (a INTEGER, b INTEGER, PRIMARY KEY (a, b)) WITHOUT ROWID")
    database.executemany("INSERT INTO edge VALUES (?, ?)", rows)
    database.commit()
    database.close()
    with (folder / "edge.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def digest(facts: Iterable[tuple[str, ...]]) -> tuple[int, int]:
    """Their number, and a hash that does not depend on their order."""
    count = total = 0
    for fact in facts:
        count += 1
        total += hash(fact)
    return count, total


def compare(program: Program, python: Path, folder: Path, runs: int) -> list[str]:
    store_edges(program.edges, folder)
    (folder / "edge.ttl").write_text(MAPPING)
    (folder / "edge.rifps").write_text(f"Document(Prefix(t <t:>) Prefix(rm <urn:rifd2rme:>) Group({program.rif}))")
    digests = []

    def read_ours(output: Path) -> None:
        with output.open() as lines:
            triples = (TRIPLE.match(line) for line in lines)
            digests.append(digest(triple.groups() for triple in triples if triple and triple[2] != "edge"))

    def nemo_facts() -> Iterable[tuple[str, ...]]:
        for predicate in program.predicates:
            with (folder / "nemo" / f"{predicate}.csv").open() as lines:
                yield from ((a, predicate, b) for a, b in csv.reader(lines))

    source = f'@import edge :- csv {{ resource = "{folder / "edge.csv"}", format = (int, int) }} .'
    source += "".join(f'@export {name} :- csv {{ resource = "{name}.csv" }} .' for name in program.predicates)
    ours = Job("", [PROGRAM, "run", folder / "edge.ttl", "--db", folder / "edge.db", "--infer", folder / "edge.rifps"], folder / "out", read_ours)
    nemo = Job("", [python, "-c", NEMO, source + program.nemo, folder / "nemo", *program.predicates], folder / "out")
    measure([ours], runs)
    measure([nemo], 1)
    require(digests == [digest(nemo_facts())], f"{program.name}: Nemo derives other facts")
    return [
        program.name,
        f"{digests[0][0]:,}",
        f"{ours.seconds:.2f}",
        f"{nemo.seconds:.2f}",
        f"{nemo.seconds / ours.seconds:.1f}",
        f"{ours.peak_megabytes:.0f} and {nemo.peak_megabytes:.0f}",
    ]


def run(folder: Path, runs: int) -> None:
    python, version = python_with("nemo-python")
    print_table(
        f"Beside Nemo {version}, which runs once. It reads and writes CSV of integers; we read SQLite and write N-Triples.",
        ["Program", "Derived", "Ours, s", "Nemo, s", "× ours", "Peak MB"],
        [compare(program, python, folder, runs) for program in programs()],
    )
