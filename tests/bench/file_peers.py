"""Runs GTFS-Madrid at scale 10 from CSV, JSON and XML, beside SQLite and beside Morph-KGC and SDM-RDFizer."""

import csv
import json
import sqlite3
from pathlib import Path
from xml.sax.saxutils import escape

import gtfs
from measure import PROGRAM, Job, has_shared, measure, print_table, ratio_row
from peer_tools import install_peers, morph_kgc, sdm_rdfizer
from peers import peer_rows
from shop import has_lines


def write_files(database: Path, folder: Path) -> None:
    """Each table in each format, under the names that the benchmark's mappings have."""
    folder.mkdir(exist_ok=True)
    connection = sqlite3.connect(database)
    for (table,) in connection.execute("SELECT name FROM sqlite_schema WHERE type = 'table'").fetchall():
        cursor = connection.execute(f"SELECT * FROM {table}")
        names = [column[0] for column in cursor.description]
        rows = cursor.fetchall()
        path = folder / table.upper()
        with path.with_suffix(".csv").open("w", newline="") as file:
            csv.writer(file).writerows([names, *rows])
        path.with_suffix(".json").write_text(json.dumps([dict(zip(names, row, strict=True)) for row in rows]))
        with path.with_suffix(".xml").open("w") as file:
            file.write("<Category>\n")
            for row in rows:
                cells = (f"<{name}>{escape(str(cell))}</{name}>" for name, cell in zip(names, row, strict=True) if cell is not None)
                file.write(f"<Record>{''.join(cells)}</Record>\n")
            file.write("</Category>\n")


def run(folder: Path, runs: int) -> None:
    if not has_shared("gtfs"):
        return
    peers = install_peers((morph_kgc, sdm_rdfizer))
    database, data, output, graph = gtfs.gtfs_database(folder, 10), folder / "gtfs-files", folder / "out", folder / "ours.nt"
    write_files(database, data)
    jobs = [Job("SQLite", [PROGRAM, "run", gtfs.MAPPING, "--db", database], output, gtfs.SCALE_10.check)]
    for kind in ("csv", "json", "xml"):
        mapping = gtfs.MAPPING.with_name(f"gtfs-{kind}.rml.ttl")
        jobs.append(Job(kind.upper(), [PROGRAM, "run", mapping, "--source", f"/data={data}", "-q"], output, has_lines(gtfs.SCALE_10.triples)))
    jobs[1].check = lambda written: graph.hardlink_to(written)
    measure(jobs, runs)
    has_lines(gtfs.SCALE_10.triples)(graph)
    print_table("GTFS-Madrid at scale 10", ["Source", "Seconds", "× SQLite", "Peak MB"], [ratio_row(job, jobs[0].seconds) for job in jobs])

    # The peers have no way to redirect a path.
    mapping = folder / "gtfs-csv.ttl"
    mapping.write_text(gtfs.MAPPING.with_name("gtfs-csv.rml.ttl").read_text().replace('"/data/', f'"{data}/'))
    rows, notes = peer_rows(peers, mapping, "", graph, jobs[1].seconds)
    print_table("The same from CSV. The peers run once.", ["Tool", "Seconds", "× ours", "Its graph, by value"], rows)
    print("", *notes, sep="\n", flush=True)
