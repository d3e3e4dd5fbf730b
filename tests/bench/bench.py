"""The benchmarks of docs/performance.md. Every result is checked before its time is reported."""

import argparse
import os
import shutil
import tempfile
from pathlib import Path

import bulk
import cliffs
import datalog_peers
import delta
import duplicates
import export
import file_peers
import files
import from_python
import growth
import gtfs
import ontology
import owl_peers
import peers
import query
import reasoner
import scale
import schema
import servers
import sparql_peers
import startup
import views

import changes

BENCHMARKS = {
    module.__name__: module
    for module in (export, gtfs, files, servers, views, cliffs, scale, duplicates, startup, from_python, delta, changes, bulk, query, reasoner, schema, growth, ontology, peers, file_peers, sparql_peers, datalog_peers, owl_peers)
}
PEERS = ["peers", "file_peers", "sparql_peers", "datalog_peers", "owl_peers"]


def scratch_parent() -> str | None:
    """A RAM disk, if there is one with room, so that no disk's speed is measured."""
    ram_disk = "/dev/shm"
    has_room = os.path.isdir(ram_disk) and shutil.disk_usage(ram_disk).free > 8 << 30
    return ram_disk if has_room else None


def main() -> None:
    listing = "\n".join(f"  {name:13} {module.__doc__}" for name, module in BENCHMARKS.items())
    parser = argparse.ArgumentParser(
        prog="./dev bench",
        epilog=f"benchmarks:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="the benchmarks to run (all but the peers); peers stands for all five")
    parser.add_argument("--runs", type=int, default=5, help="how many runs a median has (5)")
    parser.add_argument("--folder", default=scratch_parent(), help="where files are written")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {name}")

    with tempfile.TemporaryDirectory(prefix="rifd2rme-bench-", dir=arguments.folder) as folder:
        print(f"Medians of {arguments.runs} runs on {os.cpu_count()} cores, written to {folder}")
        names = [one for name in arguments.names for one in (PEERS if name == "peers" else [name])]
        for name in names or [name for name in BENCHMARKS if name not in PEERS]:
            BENCHMARKS[name].run(Path(folder), arguments.runs)


if __name__ == "__main__":
    main()
