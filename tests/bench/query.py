"""Asks the live shop database by SPARQL: one resource at two scales, and a join with grouping."""

import http.client
import os
import statistics
import subprocess
import sys
import time
import urllib.parse
from pathlib import Path

from measure import PROGRAM, Job, Words, beside_servers, measure, print_table, require
from servers import load
from shop import R2RML_MAPPING, shop_database

GROUPINGS = {
    "Revenue by status": (
        """SELECT ?status (COUNT(*) AS ?items) (SUM(?cents) AS ?total)
           { ?item s:cents ?cents ; s:purchase ?purchase . ?purchase s:status ?status } GROUP BY ?status""",
        """SELECT status, count(*), sum(cents) FROM item JOIN purchase ON purchase.id = purchase_id
           GROUP BY status""",
    ),
    "Purchases by customer's name": (
        """SELECT ?name (COUNT(*) AS ?purchases) { ?purchase s:buyer/s:name ?name } GROUP BY ?name""",
        """SELECT name, count(*) FROM purchase JOIN customer ON customer.id = customer_id GROUP BY name""",
    ),
}


def look_up_milliseconds(database: str | Path, runs: int) -> float:
    """The median time of a resource's page as Turtle: its own triples, and those that refer to it."""
    command: Words = [PROGRAM, "serve", R2RML_MAPPING, "--db", database, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            connection = http.client.HTTPConnection(urllib.parse.urlsplit(server.stdout.readline().split()[-1]).netloc)
            times = []
            for number in range(1, 40 * runs):
                start = time.perf_counter()
                connection.request("GET", f"/purchase/{number * 101}")
                text = connection.getresponse().read().decode()
                times.append(time.perf_counter() - start)
                require("buyer" in text and f"/item/{number * 101}/1>" in text, text)
            connection.close()
            return 1000 * statistics.median(times)
        finally:
            server.terminate()


def grouping_row(folder: Path, runs: int, database: str | Path, client: Words, name: str) -> list[str]:
    sparql, sql = GROUPINGS[name]
    results: list[list[str]] = []

    def keep(output: Path) -> None:
        results.append(output.read_text().replace("\t", ",").replace('"', "").splitlines())

    ours: Words = [PROGRAM, "query", R2RML_MAPPING, "--db", database, "--format", "csv", "--sparql", sparql]
    jobs = [Job("SQL", [*client, sql], folder / "out", keep), Job("SPARQL", ours, folder / "out", keep)]
    measure(jobs, runs)
    require(len(results[0]) > 1 and sorted(results[0]) == sorted(results[1][1:]), f"{name} differs from its SQL")
    return [name, *(f"{job.seconds:.2f}" for job in jobs), f"{jobs[1].seconds / jobs[0].seconds:.2f}"]


def run_beside_servers(folder: Path, runs: int) -> None:
    load(folder, 1)
    small, large = (look_up_milliseconds(shop_database(folder, scale), runs) for scale in (1, 10))
    print_table(
        "One resource's page from the live SQLite database",
        ["Scale 1, ms", "Scale 10, ms", "Ratio"],
        [[f"{small:.2f}", f"{large:.2f}", f"{large / small:.2f}"]],
    )
    postgresql, mariadb = (os.environ[name] + "/shop1" for name in ("POSTGRESQL", "MARIADB"))
    login = ["-h127.0.0.1", "-P" + os.environ["MARIADB_PORT"], "-utester", "-popen-sesame"]
    sources: list[tuple[str, str | Path, Words]] = [
        ("SQLite", shop_database(folder, 1), ["sqlite3", "-tabs", shop_database(folder, 1)]),
        ("PostgreSQL", postgresql, ["psql", "-XAtF,", postgresql, "-c"]),
        ("MariaDB", mariadb, ["mariadb", "--no-defaults", *login, "-Nr", "shop1", "-e"]),
    ]
    print_table(
        "A join with grouping, as whole processes",
        ["Database", "Query", "SQL, seconds", "SPARQL, seconds", "Ratio"],
        [[kind, *grouping_row(folder, runs, source, client, name)] for kind, source, client in sources for name in GROUPINGS],
    )


def run(folder: Path, runs: int) -> None:
    beside_servers(__file__, folder, runs)


if __name__ == "__main__":
    run_beside_servers(Path(sys.argv[1]), int(sys.argv[2]))
