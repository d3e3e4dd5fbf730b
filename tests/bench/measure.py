"""Times whole processes, and prints the results as Markdown tables."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PROGRAM = ROOT / "build" / "rifd2rme"
SHARED = ROOT.parent / "shared"

Words = Sequence[str | Path]


@dataclass
class Job:
    """A command whose standard output goes to `output`, and a check of what it wrote there."""

    name: str
    command: Words
    output: Path
    check: Callable[[Path], None] | None = None
    standard_input: Path = Path(os.devnull)
    prepare: Callable[[], object] | None = None
    times: list[float] = field(default_factory=list)
    peak_megabytes: float = 0

    @property
    def seconds(self) -> float:
        return statistics.median(self.times)

    def run(self) -> None:
        """GNU time reports the memory, since a child of this process would count ours too."""
        if self.prepare is not None:
            self.prepare()
        report = self.output.with_suffix(".memory")
        self.output.unlink(missing_ok=True)
        with self.standard_input.open("rb") as source, self.output.open("wb") as sink:
            start = time.perf_counter()
            timed: Words = ["time", "--format=%M", "--output", report, *self.command]
            subprocess.run(timed, stdin=source, stdout=sink, check=True)
            self.times.append(time.perf_counter() - start)
        self.peak_megabytes = max(self.peak_megabytes, int(report.read_text()) * 1024 / 1e6)
        if self.check is not None and len(self.times) == 1:
            self.check(self.output)
        self.output.unlink()


def measure(jobs: Sequence[Job], runs: int) -> None:
    """Takes the jobs in turns, so that a slow spell of the machine hits all of them."""
    for _ in range(runs):
        for job in jobs:
            job.run()


def ratio_row(job: Job, reference: float) -> list[str]:
    """The job's name, its seconds, those over `reference`, and its peak memory."""
    return [job.name, f"{job.seconds:.2f}", f"{job.seconds / reference:.2f}", f"{job.peak_megabytes:.0f}"]


def require(condition: bool, message: str) -> None:
    if not condition:
        raise SystemExit(f"bench: wrong result: {message}")


def print_table(title: str, head: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(f"\n{title}\n")
    for row in [head, ["---"] * len(head), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)


def beside_servers(script: str, folder: Path, runs: int, servers: str = "postgresql,mariadb") -> None:
    """Runs a benchmark's file as a program, with throw-away servers."""
    again = [sys.executable, "-B", script, str(folder), str(runs)]
    subprocess.run([HERE.parent / "with-servers", servers, *again], check=True)


def has_shared(name: str) -> bool:
    """Whether this folder of public data is there. If not, it says so."""
    if not (SHARED / name).is_dir():
        print(f"\n../shared/{name} is not there, so what needs it is skipped.")
    return (SHARED / name).is_dir()
