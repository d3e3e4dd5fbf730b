"""Asks the live shop database by SPARQL, beside SQL by hand, and for one resource at two scales."""

import csv
import http.client
import os
import statistics
import sys
import time
from pathlib import Path

from endpoints import serving
from measure import PROGRAM, Job, Words, beside_servers, measure, print_table, require
from servers import load
from shop import R2RML_MAPPING, shop_database
from shop_queries import ShopQuery, shop_queries


def look_up_milliseconds(database: str | Path, runs: int) -> float:
    """The median time of a resource's page as Turtle: its own triples, and those that refer to it."""
    with serving([PROGRAM, "serve", R2RML_MAPPING, "--db", database, "--port", "0"]) as endpoint:
        connection = http.client.HTTPConnection(endpoint.address)
        times = []
        for number in range(1, 40 * runs):
            start = time.perf_counter()
            connection.request("GET", f"/purchase/{number * 101}")
            text = connection.getresponse().read().decode()
            times.append(time.perf_counter() - start)
            require("buyer" in text and f"/item/{number * 101}/1>" in text, text)
        connection.close()
        return 1000 * statistics.median(times)


def compare(query: ShopQuery, database: str | Path, client: Words, output: Path, runs: int) -> tuple[float, float, float]:
    """The seconds of the SQL, of our start-up and of the SPARQL, each as a whole process."""
    answers: list[list[list[str]]] = []

    def keep_rows(path: Path) -> None:
        answers.append([["" if cell == "NULL" else cell for cell in line.split("\t")] for line in path.read_text().splitlines()])

    def keep_solutions(path: Path) -> None:
        with path.open(newline="") as lines:
            answers.append(list(csv.reader(lines))[1:])

    ours: Words = [PROGRAM, "query", *query.mapping, "--db", database, "--format", "csv", "--sparql"]
    jobs = [Job("SQL", [*client, query.sql], output, keep_rows), Job("Start-up", [*ours, "ASK {}"], output), Job("SPARQL", [*ours, query.sparql], output, keep_solutions)]
    measure(jobs, runs)
    if "ORDER BY" not in query.sparql:
        answers = [sorted(rows) for rows in answers]
    require(len(answers[0]) > 0 and answers[0] == answers[1], f"{query.name} differs from its SQL on {database}")
    return jobs[0].seconds, jobs[1].seconds, jobs[2].seconds


def compare_all(folder: Path, runs: int, queries: list[ShopQuery]) -> None:
    postgresql, mariadb = (os.environ[name] + "/shop1" for name in ("POSTGRESQL", "MARIADB"))
    login = ["-h127.0.0.1", "-P" + os.environ["MARIADB_PORT"], "-utester", "-popen-sesame"]
    settings = ["--default-character-set=utf8mb4", "--init-command=SET sql_mode = PIPES_AS_CONCAT"]
    sources: dict[str, tuple[str | Path, Words]] = {
        "SQLite": (shop_database(folder, 1), ["sqlite3", "-tabs", shop_database(folder, 1)]),
        "PostgreSQL": (postgresql, ["env", "PGDATESTYLE=ISO", "psql", "-XAtF\t", postgresql, "-c"]),
        "MariaDB": (mariadb, ["mariadb", "--no-defaults", *login, *settings, "-Nr", "shop1", "-e"]),
    }
    rows = []
    ratios: dict[str, list[float]] = {name: [] for name in sources}
    for query in queries:
        rows.append([query.name])
        for name, (database, client) in sources.items():
            sql, start_up, sparql = compare(query, database, client, folder / "out", runs)
            ratios[name].append(max(0, sparql - start_up) / sql)
            rows[-1] += [f"{1000 * sql:.0f}", f"{ratios[name][-1]:.1f}"]
    rows.append(["Median", *(cell for some in ratios.values() for cell in ("", f"{statistics.median(some):.1f}"))])
    rows.append(["Over 2", *(cell for some in ratios.values() for cell in ("", str(sum(ratio > 2 for ratio in some))))])
    print_table("SPARQL, less our start-up, over SQL by hand", ["Query", *(cell for name in sources for cell in (f"{name}, SQL ms", "×"))], rows)


def run_beside_servers(folder: Path, runs: int) -> None:
    load(folder, 1)
    small, large = (look_up_milliseconds(shop_database(folder, scale), runs) for scale in (1, 10))
    print_table(
        "One resource's page from the live SQLite database",
        ["Scale 1, ms", "Scale 10, ms", "Ratio"],
        [[f"{small:.2f}", f"{large:.2f}", f"{large / small:.2f}"]],
    )
    compare_all(folder, runs, shop_queries())


def run(folder: Path, runs: int) -> None:
    beside_servers(__file__, folder, runs)


if __name__ == "__main__":
    run_beside_servers(Path(sys.argv[1]), int(sys.argv[2]))
