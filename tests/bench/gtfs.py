"""Exports GTFS-Madrid's published mapping from SQLite, at scales 10 and 100."""

import re
import subprocess
from pathlib import Path

from measure import PROGRAM, SHARED, Job, has_shared, measure, print_table, ratio_row
from shop import Result, floor_job, has_lines

MAPPING = SHARED / "gtfs" / "mappings" / "gtfs-rdb.r2rml.ttl"
SCALE_10 = Result(3_851_100, 735_214_074, "1199a6ba29986857964186dce0be44408ee34f446da62a22ae083f670167b01e")


def gtfs_database(folder: Path, scale: int) -> Path:
    path = folder / f"gtfs{scale}.db"
    if not path.exists():
        subprocess.run([SHARED / "bench" / "make-gtfs", path, str(scale)], check=True)
    return path


def load_into_postgresql(folder: Path, scale: int, name: str) -> None:
    def from_sqlite(*words: str) -> bytes:
        return subprocess.run(["sqlite3", "-csv", gtfs_database(folder, scale), *words], check=True, capture_output=True).stdout

    schema = from_sqlite(".schema")
    subprocess.run(["on-postgresql", name], input=schema, check=True)
    for table in re.findall(r"CREATE TABLE (\w+)", schema.decode()):
        copy = ["-c", "SET session_replication_role = replica", "-c", f"COPY {table} FROM STDIN CSV"]
        subprocess.run(["on-postgresql", name, *copy], input=from_sqlite(f"SELECT * FROM {table}"), check=True)
    subprocess.run(["on-postgresql", name, "-c", "VACUUM ANALYZE"], check=True)


def run(folder: Path, runs: int) -> None:
    if not has_shared("gtfs"):
        return
    output = folder / "out"
    floor = floor_job(folder, "The floor at scale 10", SCALE_10, gtfs_database(folder, 10))
    small = Job("Scale 10", [PROGRAM, "run", MAPPING, "--db", gtfs_database(folder, 10)], output, SCALE_10.check)
    large = Job("Scale 100", [PROGRAM, "run", MAPPING, "--db", gtfs_database(folder, 100)], output, has_lines(10 * SCALE_10.triples))
    measure([floor, small], runs)
    measure([large], min(runs, 3))
    gtfs_database(folder, 100).unlink()
    print_table(
        "`gtfs-rdb.r2rml.ttl` on SQLite",
        ["Work", "Seconds", "× the row above", "Peak MB"],
        [ratio_row(floor, floor.seconds), ratio_row(small, floor.seconds), ratio_row(large, small.seconds)],
    )
