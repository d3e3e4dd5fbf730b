"""Runs the shop, GTFS and NPD on one PostgreSQL beside Morph-KGC, SDM-RDFizer and Ontop."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

import gtfs
from measure import PROGRAM, SHARED, Job, beside_servers, has_shared, measure, print_table
from peer_tools import Peer, install_peers
from servers import load
from shop import R2RML, R2RML_MAPPING

TIME_LIMIT = 300
XSD = "http://www.w3.org/2001/XMLSchema#"
STATEMENT = re.compile(r'(\S+)\s+(\S+)\s+(?:"(.*)"(?:\^\^<(.*)>|(@\S+))?|(.*?))\s*\.\s*', re.S)
ESCAPE = re.compile(r"\\(?:u(....)|U(........)|(.))")
NUMBER = re.compile(r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?")


@dataclass
class Workload:
    name: str
    database: str
    mapping: Path
    options: list[str] = field(default_factory=list)


def by_value(line: str) -> str:
    """The statement, without what tools spell differently: escapes, numbers, booleans and times."""
    parts = STATEMENT.fullmatch(line)
    if parts is None:
        return line
    subject, predicate, text, datatype, language, resource = parts.groups()
    if text is None:
        return f"{unquote(subject)} {predicate} {unquote(resource)}"
    text = ESCAPE.sub(lambda escape: escape[3] or chr(int(escape[1] or escape[2], 16)), text)
    if datatype == XSD + "string":
        datatype = None
    elif datatype == XSD + "boolean":
        text = str(text.lower() in ("1", "true"))
    elif datatype == XSD + "dateTime":
        text = text.replace(" ", "T")
    elif datatype is not None and NUMBER.fullmatch(text):
        text = repr(float(text))
    return f'{unquote(subject)} {predicate} "{text}" {datatype or language or ""}'


def statements(graph: Path) -> Iterator[str]:
    with graph.open(errors="replace", newline="\n") as lines:
        yield from (by_value(line) for line in lines if line.strip())


def differences(ours: Path, our_hashes: set[int], theirs: Path) -> tuple[str, list[str]]:
    """How the graphs differ, and a statement that only one of them has."""
    their_hashes = set(map(hash, statements(theirs)))
    missing, added = our_hashes - their_hashes, their_hashes - our_hashes
    examples = [
        f"{label}: {next(text for text in statements(graph) if hash(text) in hashes)[:300]}"
        for label, graph, hashes in (("lacks", ours, missing), ("adds", theirs, added))
        if hashes
    ]
    return f"lacks {len(missing):,}, adds {len(added):,}" if examples else "the same", examples


def run_peer(peer: Peer, mapping: Path, url: str, folder: Path) -> float | str:
    """Its seconds, or why it has none."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with (folder / "log").open("wb") as log:
        start = time.perf_counter()
        command = peer.command(mapping, url, folder)
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log, start_new_session=True)
        try:
            status = process.wait(TIME_LIMIT)
        except subprocess.TimeoutExpired:
            return f"does not finish in {TIME_LIMIT} s"
        finally:
            seconds = time.perf_counter() - start
            stop(process, url.rpartition("/")[2])
    if status == 0 and (folder / "graph.nt").exists():
        return seconds
    errors = re.findall(r".*(?:Error|Exception).*", (folder / "log").read_text(errors="replace"))
    return f"fails after {seconds:.0f} s with status {status}: {errors[-1][:200] if errors else 'no message'}"


def stop(process: "subprocess.Popen[bytes]", database: str) -> None:
    """Ends a peer's processes and queries, so that they slow down no other."""
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    if not database:
        return
    others = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    subprocess.run(["on-postgresql", database, "-c", others], check=True, capture_output=True)


def peer_rows(peers: list[Peer], mapping: Path, url: str, graph: Path, seconds: float) -> tuple[list[list[str]], list[str]]:
    """A row for us, who wrote `graph` in `seconds`, and one for each peer. Then a note for each difference. It removes `graph`."""
    hashes = set(map(hash, statements(graph)))
    rows = [["rifd2rme", f"{seconds:.2f}", "1", f"{len(hashes):,} statements"]]
    notes = []
    for peer in peers:
        outcome = run_peer(peer, mapping, url, graph.parent / "peer")
        if isinstance(outcome, str):
            rows.append([peer.name, "", "", outcome])
            continue
        verdict, examples = differences(graph, hashes, graph.parent / "peer" / "graph.nt")
        rows.append([peer.name, f"{outcome:.1f}", f"{outcome / seconds:.0f}", verdict])
        notes += [f"- {peer.name} {example}" for example in examples]
    graph.unlink()
    return rows, notes


def compare(workload: Workload, peers: list[Peer], folder: Path, runs: int) -> None:
    url = f"{os.environ['POSTGRESQL']}/{workload.database}"
    graph = folder / "ours.nt"
    job = Job("rifd2rme", [PROGRAM, "run", workload.mapping, "--db", url, "-q", *workload.options], folder / "out")
    job.check = lambda output: os.link(output, graph)
    measure([job], runs)
    if workload.mapping == R2RML_MAPPING:
        R2RML.check(graph)
    rows, notes = peer_rows(peers, workload.mapping, url, graph, job.seconds)
    print_table(f"{workload.name}. The peers run once.", ["Tool", "Seconds", "× ours", "Its graph, by value"], rows)
    print("", *notes, sep="\n", flush=True)


def gtfs_workload(folder: Path) -> Workload:
    gtfs.load_into_postgresql(folder, 1, "gtfs1")
    # Some tools quote the names of tables, which the benchmark's schema has in lower case.
    mapping = folder / "gtfs.ttl"
    mapping.write_text(re.sub(r'(?<=rr:tableName )"\w+"', lambda name: name[0].lower(), gtfs.MAPPING.read_text()))
    return Workload("GTFS-Madrid at scale 1", "gtfs1", mapping)


def npd_workload(folder: Path) -> Workload:
    dump = subprocess.run(["zstdcat", SHARED / "npd" / "npd-postgresql.sql.zst"], check=True, capture_output=True).stdout
    subprocess.run(["on-postgresql", "npd"], input=dump + b"VACUUM ANALYZE;", check=True, stdout=subprocess.DEVNULL)
    mapping = Path(shutil.copy(SHARED / "npd" / "npd-v2-ql.r2rml", folder / "npd.ttl"))
    return Workload("NPD", "npd", mapping, ["--on-error", "skip"])


def workloads(folder: Path) -> Iterator[Workload]:
    load(folder, 1, on_mariadb=False)
    yield Workload("The shop", "shop1", R2RML_MAPPING)
    if has_shared("gtfs"):
        yield gtfs_workload(folder)
    if has_shared("npd"):
        yield npd_workload(folder)


def run(folder: Path, runs: int) -> None:
    beside_servers(__file__, folder, runs, "postgresql")


if __name__ == "__main__":
    installed = install_peers()
    for one in workloads(Path(sys.argv[1])):
        compare(one, installed, Path(sys.argv[1]), int(sys.argv[2]))
