"""Measures what an ontology costs: in LUBM's export, in memory, and before NPD can be queried."""

import os
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import lubm
from measure import PROGRAM, SHARED, Job, beside_servers, has_shared, measure, print_table, require

PLAIN_AXIOMS = re.compile(r"^<\S+> <\S+#(subClassOf|subPropertyOf|inverseOf|domain|range)> <\S+> \.$", re.M)


def counting(counts: dict[str, int], name: str) -> Callable[[Path], None]:
    def count(output: Path) -> None:
        with output.open("rb") as lines:
            hashes = [hash(line) for line in lines]
        require(len(set(hashes)) == len(hashes), f"{name} writes a triple twice")
        counts[name] = len(hashes)

    return count


def plain_ontology(folder: Path, database: Path) -> Path:
    """LUBM's subclasses, subproperties, inverses, domains and ranges."""
    ask = [PROGRAM, "query", lubm.MAPPING, "--db", database, "--ontology", lubm.ONTOLOGY, "--entailment", "none", "-q"]
    query = ["--format", "nt", "--sparql", "CONSTRUCT WHERE { ?s ?p ?o }"]
    triples = subprocess.run([*map(str, ask), *query], check=True, capture_output=True, text=True).stdout
    (folder / "plain.nt").write_text("".join(axiom[0] + "\n" for axiom in PLAIN_AXIOMS.finditer(triples)))
    return folder / "plain.nt"


def run_lubm(folder: Path, runs: int) -> None:
    plain = plain_ontology(folder, lubm.make(folder / "lubm.db", 0))
    counts: dict[str, int] = {}
    jobs = []
    for name, scale, ontology in (
        ("No ontology", 1, None),
        ("LUBM's ontology", 1, lubm.ONTOLOGY),
        ("Its plain axioms", 1, plain),
        ("Its plain axioms, 5 times the rows", 5, plain),
    ):
        database = folder / f"lubm{scale}.db"
        if not database.exists():
            lubm.make(database, scale * lubm.DEPARTMENTS_FOR_A_MILLION)
        options = [] if ontology is None else ["--ontology", str(ontology)]
        command = [str(PROGRAM), "run", str(lubm.MAPPING), "--db", str(database), "-q", *options]
        jobs.append(Job(name, command, folder / "out", counting(counts, name)))
    measure(jobs, runs)
    usual = jobs[0].seconds / counts[jobs[0].name]
    rows = [
        [job.name, f"{counts[job.name]:,}", f"{job.seconds:.2f}", f"{job.seconds / counts[job.name] / usual:.2f}", f"{job.peak_megabytes:.0f}"]
        for job in jobs
    ]
    print_table("LUBM on SQLite, with `--memory 96M`", ["Work", "Triples", "Seconds", "A triple, × the first", "Peak MB"], rows)


def has_answers(output: Path) -> None:
    require(len(output.read_text().splitlines()) > 1, "one of LUBM's queries has no answer")


def run_lubm_queries(folder: Path) -> None:
    ask = [str(PROGRAM), "query", str(lubm.MAPPING), "--db", str(folder / "lubm1.db"), "--ontology", str(lubm.ONTOLOGY), "-q"]
    jobs = [Job(query.stem, [*ask, "--format", "csv", "--file", str(query)], folder / "out", has_answers) for query in sorted(lubm.QUERIES.iterdir())]
    measure(jobs, 1)
    print_table("LUBM's queries on those million triples, live", ["Query", "Seconds"], [[job.name, f"{job.seconds:.2f}"] for job in jobs])


def run_npd(folder: Path, runs: int) -> None:
    dump = subprocess.run(["zstdcat", SHARED / "npd" / "npd-postgresql.sql.zst"], check=True, capture_output=True).stdout
    subprocess.run(["on-postgresql", "npd"], input=dump, check=True, stdout=subprocess.DEVNULL)
    ask = [str(PROGRAM), "query", str(SHARED / "npd" / "npd-v2-ql.r2rml"), "--db", os.environ["POSTGRESQL"] + "/npd", "-q"]
    ask += ["--on-error", "skip", "--format", "csv", "--sparql", "ASK { ?x a <http://sws.ifi.uio.no/vocab/npd-v2#Wellbore> }"]
    ways: dict[str, list[str]] = {"No ontology": [], "Its ontology": ["--ontology", str(SHARED / "npd" / "ontology" / "npd-v2-ql.owl")]}
    jobs = [
        Job(name, [*ask, *options], folder / "out", lambda output: require("true" in output.read_text(), "NPD has no wellbore"))
        for name, options in ways.items()
    ]
    measure(jobs, runs)
    rows = [[job.name, f"{job.seconds:.2f}", f"{job.seconds / jobs[0].seconds:.2f}", f"{job.peak_megabytes:.0f}"] for job in jobs]
    print_table("NPD on PostgreSQL, from the start to the answer of a first query", ["Work", "Seconds", "× the first", "Peak MB"], rows)


def run(folder: Path, runs: int) -> None:
    if has_shared("lubm"):
        run_lubm(folder, runs)
        run_lubm_queries(folder)
    if has_shared("npd"):
        beside_servers(__file__, folder, runs, "postgresql")


if __name__ == "__main__":
    run_npd(Path(sys.argv[1]), int(sys.argv[2]))
