"""Finds one updated row by triggers, at scales 1 and 10, and times writers with and without them."""

import os
import shutil
import sqlite3
import statistics
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

from measure import PROGRAM, Job, beside_servers, measure, print_table, require
from servers import load
from shop import R2RML_MAPPING, has_lines, shop_database

UPDATE = "UPDATE item SET cents = cents + 1 WHERE purchase_id = {} AND line = 1;"
WRITES = 20_000


def latency(database: Path) -> float:
    """The median time from a commit until a running `changes` has written its patch."""
    command: list[str | Path] = [PROGRAM, "changes", R2RML_MAPPING, "--db", database, "--every", "0"]
    times = []
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process, closing(sqlite3.connect(database, isolation_level=None)) as writer:
        assert process.stdout is not None
        for number in range(1, 302):
            writer.execute(UPDATE.format(number * 797))
            start = time.perf_counter()
            marks = [process.stdout.readline()[:2] for _ in range(4)]
            times.append(time.perf_counter() - start)
            require(marks == [b"TX", b"D ", b"A ", b"TC"], "the patch of one update")
            time.sleep(0.005 + number % 7 / 5000)
        process.terminate()
    return statistics.median(times)


def time_writers(folder: Path, runs: int) -> None:
    load(folder, 1)
    database = Path(shutil.copy(shop_database(folder, 1), folder / "written.db"))
    script = folder / "writes.sql"
    script.write_text("BEGIN;\n" + "\n".join(UPDATE.format(n) for n in range(1, WRITES + 1)) + "\nCOMMIT;\n")
    bulk = folder / "bulk.sql"
    bulk.write_text("UPDATE item SET cents = cents + 1 WHERE purchase_id <= 30000;")
    rows = []
    for name, client, source in (
        ("SQLite", ["sqlite3", str(database)], str(database)),
        ("PostgreSQL", ["on-postgresql", "shop1"], os.environ["POSTGRESQL"] + "/shop1"),
        ("MariaDB", ["on-mariadb", "shop1"], os.environ["MARIADB"] + "/shop1"),
    ):
        row = [name]
        for path in (script, bulk):
            jobs = [
                Job(verb, client, folder / "out", standard_input=path,
                    prepare=partial(subprocess.run, [PROGRAM, verb, R2RML_MAPPING, "-q", "--db", source], check=True))
                for verb in ("untrack", "track")
            ]
            measure(jobs, runs)
            count = WRITES if path == script else 90_000
            row.append(" to ".join(f"{1e6 * job.seconds / count:.1f}" for job in jobs))
        rows.append(row)
    print_table("A writer's microseconds a row, without triggers and with", ["Database", "A row a statement", "One statement"], rows)


def run(folder: Path, runs: int) -> None:
    output = folder / "out"
    full = Job("run", [PROGRAM, "run", R2RML_MAPPING, "--db", shop_database(folder, 10)], output)
    measure([full], min(runs, 3))
    rows = []
    for scale in (1, 10):
        database = Path(shutil.copy(shop_database(folder, scale), folder / f"tracked{scale}.db"))
        subprocess.run(["sqlite3", database, "PRAGMA journal_mode = WAL"], check=True, capture_output=True)
        subprocess.run([PROGRAM, "track", R2RML_MAPPING, "--db", database, "-q"], check=True)
        update = partial(subprocess.run, ["sqlite3", database, UPDATE.format(777)], check=True)
        once = Job("changes", [PROGRAM, "changes", R2RML_MAPPING, "--db", database], output, has_lines(2), prepare=update)
        measure([once], 4 * runs)
        seconds = latency(database)
        rows.append([str(scale), f"{1000 * once.seconds:.1f}", f"{1000 * seconds:.2f}", f"{full.seconds / seconds:,.0f}"])
        database.unlink()
    print_table(
        f"`changes` after one updated row, on SQLite. A full run at scale 10 takes {full.seconds:.2f} s.",
        ["Scale", "A new process, ms", "Once running, ms", "Times as fast as that run"],
        rows,
    )
    beside_servers(__file__, folder, runs)


if __name__ == "__main__":
    time_writers(Path(sys.argv[1]), int(sys.argv[2]))
