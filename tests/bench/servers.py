"""Exports the shop database from PostgreSQL and MariaDB, at scales 1 and 10."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from measure import HERE, PROGRAM, Job, beside_servers, measure, print_table, ratio_row
from shop import R2RML, R2RML_MAPPING, floor_job, has_lines, r2rml_triples, shop_database

TABLES = ["customer", "product", "tag", "product_tag", "purchase", "item"]


def load(folder: Path, scale: int, on_mariadb: bool = True) -> None:
    name = f"shop{scale}"
    for client in ["on-postgresql", "on-mariadb"] if on_mariadb else ["on-postgresql"]:
        subprocess.run([client, name], input=(HERE / "shop-schema.sql").read_bytes(), check=True)
    rows = folder / "rows.tsv"
    for table in TABLES:
        with rows.open("wb") as sink:
            dump = ["-tabs", "-nullvalue", "\\N", str(shop_database(folder, scale)), f"SELECT * FROM {table}"]
            subprocess.run(["sqlite3", *dump], stdout=sink, check=True)
        # The keys are known to hold, and checking them would take most of the time.
        with rows.open("rb") as source:
            copy = ["-c", "SET session_replication_role = replica", "-c", f"COPY {table} FROM STDIN"]
            subprocess.run(["on-postgresql", name, *copy], stdin=source, check=True)
        if on_mariadb:
            sql = f"SET foreign_key_checks = 0; LOAD DATA LOCAL INFILE '{rows}' INTO TABLE {table}"
            subprocess.run(["on-mariadb", name, "--local-infile", "-e", sql], check=True)
    rows.unlink()
    subprocess.run(["on-postgresql", name, "-c", "VACUUM ANALYZE", "-c", "CHECKPOINT"], check=True)


def changeable_shops(folder: Path) -> list[tuple[str, str, list[str]]]:
    """A new shop on each database: its name, its source, and a command that runs its last argument as SQL."""
    load(folder, 1)
    file = str(shutil.copy(shop_database(folder, 1), folder / "changeable.db"))
    return [
        ("SQLite", file, ["sqlite3", file]),
        ("PostgreSQL", os.environ["POSTGRESQL"] + "/shop1", ["on-postgresql", "shop1", "-c"]),
        ("MariaDB", os.environ["MARIADB"] + "/shop1", ["on-mariadb", "shop1", "-e"]),
    ]


def run_beside_servers(folder: Path, runs: int) -> None:
    output = folder / "out"
    urls = {"PostgreSQL": os.environ["POSTGRESQL"], "MariaDB": os.environ["MARIADB"]}
    load(folder, 1)
    floor = floor_job(folder, "The floor", R2RML)
    copies = [word for table in TABLES for word in ("-c", f"COPY {table} TO STDOUT")]
    login = ["-h127.0.0.1", "-P" + os.environ["MARIADB_PORT"], "-utester", "-popen-sesame"]
    selects = "; ".join(f"SELECT * FROM {table}" for table in TABLES)
    clients = [
        Job("`psql` COPY", ["psql", "-Xq", urls["PostgreSQL"] + "/shop1", *copies], output),
        Job("`mariadb --quick`", ["mariadb", "--no-defaults", *login, "--quick", "shop1", "-e", selects], output),
    ]
    exports = [
        Job(name, [PROGRAM, "run", R2RML_MAPPING, "--db", url + "/shop1"], output, R2RML.check)
        for name, url in urls.items()
    ]
    measure([floor, *clients, *exports], runs)
    rows = [[floor.name, f"{floor.seconds:.2f}", "", ""]]
    for client, export in zip(clients, exports, strict=True):
        rows += [[client.name, f"{client.seconds:.2f}", "", ""], ratio_row(export, client.seconds + floor.seconds)]
    print_table("`shop.r2rml.ttl` on the servers", ["Work", "Seconds", "× (client + floor)", "Peak MB"], rows)

    load(folder, 10)
    check = has_lines(r2rml_triples(shop_database(folder, 10)))
    larger = [Job(name, [PROGRAM, "run", R2RML_MAPPING, "--db", url + "/shop10"], output, check) for name, url in urls.items()]
    measure(larger, min(runs, 3))
    print_table(
        "The same at scale 10",
        ["Work", "Seconds", "× scale 1", "Peak MB"],
        [ratio_row(job, small.seconds) for job, small in zip(larger, exports, strict=True)],
    )


def run(folder: Path, runs: int) -> None:
    beside_servers(__file__, folder, runs)


if __name__ == "__main__":
    run_beside_servers(Path(sys.argv[1]), int(sys.argv[2]))
