"""Runs the Python package beside the command, and beside rdflib's parser."""

from pathlib import Path

from measure import PROGRAM, ROOT, Job, Words, measure, print_table, ratio_row, require
from shop import R2RML, R2RML_MAPPING, shop_database

TABLES = "customer,product,product_tag"


def python(code: str) -> Words:
    # An installed package has its bytecode.
    environment = ["env", "-u", "PYTHONDONTWRITEBYTECODE", f"PYTHONPATH={ROOT}/build/python"]
    return [*environment, ROOT / "build/venv/bin/python", f"-Xpycache_prefix={ROOT}/build/pycache", "-c", code]


def run(folder: Path, runs: int) -> None:
    database, output, triples = shop_database(folder, 1), folder / "out", folder / "some.nt"
    whole = f"import rifd2rme; rifd2rme.Mapping({str(R2RML_MAPPING)!r}, db={str(database)!r})"
    jobs = [
        Job("The command", [PROGRAM, "run", R2RML_MAPPING, "--db", database], output, R2RML.check),
        Job("A script that calls `write`", python(whole + ".write('-')"), output, R2RML.check),
        Job("Of that, Python's start and the import", python("import rifd2rme"), folder / "nothing"),
    ]
    measure(jobs, 3 * runs)
    print_table("The shop, as whole processes", ["Work", "Seconds", "Ratio", "Peak MB"], [ratio_row(job, jobs[0].seconds) for job in jobs])

    Job("", [PROGRAM, "run", "direct", "--db", database, "--include", TABLES, "-o", triples], output).run()
    count = triples.read_bytes().count(b"\n")

    def has_count(printed: Path) -> None:
        require(int(printed.read_text()) == count, f"the graph does not have {count} triples")

    part = f"rifd2rme.Mapping('direct', db={str(database)!r}, include={TABLES.split(',')!r})"
    jobs = [
        Job("rdflib parses the N-Triples", python(f"import rdflib; print(len(rdflib.Graph().parse({str(triples)!r})))"), output, has_count),
        Job("`graph()`", python(f"import rifd2rme; print(len({part}.graph()))"), output, has_count),
        Job("`statements()`", python(f"import rifd2rme; print(sum(1 for _ in {part}.statements()))"), output, has_count),
    ]
    measure(jobs, min(runs, 3))
    print_table(f"{count:,} of its triples", ["Work", "Seconds", "Ratio", "Peak MB"], [ratio_row(job, jobs[0].seconds) for job in jobs])
