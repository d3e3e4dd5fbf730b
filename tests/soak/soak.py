"""Runs run, delta and changes beside an application that writes and migrates, on each kind of database.

It fails if a write or a migration fails, if a graph is of no committed state, if a changeset does not
fit the graph before it, or if the graphs differ from a fresh run while the application pauses. A
command may stop with an error. The application first runs alone, to show that it has no faults of
its own."""

import argparse
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from application import Application
from databases import COUNTRIES, KINDS, Database

MAPPING = str(Path(__file__).with_name("mapping.ttl"))
Graph = set[str]


class Fault(Exception):
    pass


def require_committed_state(graph: Graph, command: str) -> None:
    countries = sum("<urn:Country>" in line for line in graph)
    money = sum(int(line.split('"')[1]) for line in graph if "<urn:money>" in line)
    if countries != COUNTRIES or money != 0:
        raise Fault(f"{command} gave {countries} countries, and money that adds up to {money}")


def apply(patch: str, graph: Graph, command: str) -> None:
    for line in patch.splitlines():
        if (line[0] == "D") != (line[2:] in graph):
            raise Fault(f"{command} gave a change that does not fit: {line}")
        graph ^= {line[2:]}


class Publisher:
    """Keeps one graph by `delta` and another by `changes`."""

    def __init__(self, program: str, database: Database, state: Path) -> None:
        self.counts: Counter[str] = Counter()
        self.stops: Counter[str] = Counter()
        self._program, self._database, self._state = program, database, state
        self._compared: Graph = set()
        self._tracked: Graph | None = None

    def _call(self, command: str, *words: str) -> str | None:
        """Nothing if the command stops."""
        mapping = [] if command == "untrack" else [MAPPING]
        result = subprocess.run([self._program, command, *mapping, "--db", self._database.source, *words],
                                capture_output=True, text=True, timeout=300, check=False)
        error = re.search("error: (.*)", result.stderr)
        if result.returncode == 0:
            self.counts[command] += 1
            return result.stdout
        if result.returncode != 1 or not error:
            raise Fault(f"{command} ended with status {result.returncode}: {result.stderr}")
        self.stops[f"{command}: {error[1][:110]}"] += 1
        return None

    def run(self) -> Graph | None:
        text = self._call("run", "--threads", "3")
        if text is None:
            return None
        require_committed_state(set(text.splitlines()), "run")
        return set(text.splitlines())

    def delta(self) -> Graph | None:
        patch = self._call("delta", "--state", str(self._state))
        if patch is None:
            return None
        apply(patch, self._compared, "delta")
        require_committed_state(self._compared, "delta")
        return self._compared

    def changes(self) -> Graph | None:
        patch = None if self._tracked is None else self._call("changes")
        if self._tracked is None or patch is None:
            self._call("untrack")
            self._tracked = set()
            patch = None if self._call("track") is None else self._call("changes", "--all")
        if patch is None:
            self._tracked = None
            return None
        apply(patch, self._tracked, "changes")
        require_committed_state(self._tracked, "changes")
        return self._tracked

    def compare_at_rest(self) -> None:
        graphs = [self.run(), self.delta(), self.changes()]
        if graphs[0] is None or graphs.count(graphs[0]) != 3:
            raise Fault(f"at rest, run, delta and changes gave {[graph and len(graph) for graph in graphs]} statements")
        self.counts["comparisons at rest"] += 1


def repeat_together(commands: list[Callable[[], object]], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    faults: list[Exception] = []

    def repeat(command: Callable[[], object]) -> None:
        try:
            while time.monotonic() < deadline and not faults:
                command()
        except (Fault, subprocess.TimeoutExpired) as fault:
            faults.append(fault)

    threads = [threading.Thread(target=repeat, args=(command,)) for command in commands]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    if faults:
        raise Fault(faults[0])


def soak(kind: str, folder: Path, options: argparse.Namespace) -> list[str]:
    """Gives the faults."""
    alone = Application(KINDS[kind](folder, "alone"), options.seed, options.migration_pause / 4)
    time.sleep(options.seconds / 10)
    alone.stop()
    print(f"{kind}, alone: {dict(alone.counts)}, longest write {alone.longest_write:.2f} s")
    if alone.failures:
        return [f"the application fails by itself: {failure}" for failure in alone.failures]

    database = KINDS[kind](folder, "beside")
    application = Application(database, options.seed, options.migration_pause)
    publisher = Publisher(options.program, database, folder / f"{kind}.state")
    faults = []
    deadline = time.monotonic() + options.seconds
    try:
        while time.monotonic() < deadline and not application.failures:
            repeat_together([publisher.run, publisher.delta, publisher.changes], 5)
            with application.paused():
                publisher.compare_at_rest()
    except Fault as fault:
        faults.append(str(fault))
    finally:
        application.stop()
    print(f"{kind}, beside rifd2rme: {dict(application.counts)}, longest write {application.longest_write:.2f} s")
    print(f"  finished: {dict(publisher.counts)}")
    for stop, count in publisher.stops.most_common():
        print(f"  stopped {count} times, {stop}")
    return faults + [f"the application failed: {failure}" for failure in application.failures]


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev soak", description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=f"{', '.join(KINDS)}; else all")
    parser.add_argument("--seconds", type=float, default=120, help="for each kind (120)")
    parser.add_argument("--migration-pause", type=float, default=1, help="the mean seconds between migrations (1)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--program", default="build/rifd2rme")
    options = parser.parse_args()
    if unknown := set(options.kinds) - set(KINDS):
        parser.error(f"unknown kind {unknown.pop()}")
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        for kind in options.kinds or KINDS:
            faults += [f"{kind}: {fault}" for fault in soak(kind, Path(folder), options)]
    print("\n".join(f"FAULT on {fault}" for fault in faults) or "no fault")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
