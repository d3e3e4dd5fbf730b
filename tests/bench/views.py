"""Maps the shop with every table as an SQL query, seen through or opaque, on each database."""

import re
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

from measure import PROGRAM, Job, beside_servers, measure, print_table
from servers import changeable_shops
from shop import R2RML, R2RML_MAPPING, has_lines

FORMS = {
    "tables": r'rr:tableName "\1"',
    "queries": r'rr:sqlQuery "SELECT * FROM \1"',
    "opaque": r'rr:sqlQuery "WITH r AS (SELECT * FROM \1) SELECT * FROM r"',
}
UPDATE = "UPDATE item SET cents = cents + 1 WHERE purchase_id = 500 AND line = 1"


def compared(name: str, jobs: list[Job], runs: int) -> list[str]:
    measure(jobs, runs)
    tables, *others = jobs
    return [name, f"{tables.seconds:.2f}", *(f"{job.seconds / tables.seconds:.2f}" for job in others), f"{others[-1].peak_megabytes:.0f}"]


def time_database(name: str, source: str, client: list[str], folder: Path, runs: int) -> list[list[str]]:
    output = folder / "out"

    def command(verb: str, form: str, *options: str | Path) -> list[str | Path]:
        return [PROGRAM, verb, folder / f"{form}.ttl", "--db", source, "-q", *options]

    rows = [compared(f"{name}, `run`", [Job(form, command("run", form), output, R2RML.check) for form in FORMS], runs)]
    first = [
        Job(form, command("delta", form, "--state", folder / f"{form}.state"), output, has_lines(R2RML.triples),
            prepare=partial((folder / f"{form}.state").unlink, missing_ok=True))
        for form in FORMS
    ]
    rows.append(compared(f"{name}, first `delta`", first, min(runs, 3)))
    subprocess.run(command("track", "queries"), check=True)
    subprocess.run([*client, UPDATE], check=True)
    Job("changes", command("changes", "queries"), output, has_lines(2)).run()
    later = [
        Job(form, command("delta", form, "--state", folder / "state"), output, has_lines(2),
            prepare=partial(shutil.copy, folder / f"{form}.state", folder / "state"))
        for form in FORMS
    ]
    return [*rows, compared(f"{name}, `delta` of one row", later, runs)]


def run_beside_servers(folder: Path, runs: int) -> None:
    for form, replacement in FORMS.items():
        (folder / f"{form}.ttl").write_text(re.sub(r'rr:tableName "(\w+)"', replacement, R2RML_MAPPING.read_text()))
    print_table(
        "`shop.r2rml.ttl` with queries for tables. `track` and `changes` work on those that are seen through.",
        ["Work", "Tables, s", "Queries, × that", "Opaque queries, × that", "Their peak MB"],
        [row for name, source, client in changeable_shops(folder) for row in time_database(name, source, client, folder, runs)],
    )


def run(folder: Path, runs: int) -> None:
    beside_servers(__file__, folder, runs)


if __name__ == "__main__":
    run_beside_servers(Path(sys.argv[1]), int(sys.argv[2]))
