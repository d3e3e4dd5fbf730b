"""Finds an update of all 750,000 items, by comparison and by triggers, on each database."""

import subprocess
import sys
from pathlib import Path

from measure import PROGRAM, Job, beside_servers, print_table, require
from servers import changeable_shops
from shop import R2RML_MAPPING


def checksum(path: Path) -> bytes:
    return subprocess.run(["bash", "-c", 'LC_ALL=C sort -S 25% "$0" | sha256sum', path], capture_output=True, check=True).stdout


def time_database(name: str, source: str, client: list[str], folder: Path) -> list[str]:
    state = folder / "bulk.state"
    state.unlink(missing_ok=True)
    patches: list[bytes] = []

    def job(*words: str | Path) -> Job:
        return Job(name, [PROGRAM, words[0], R2RML_MAPPING, "--db", source, "-q", *words[1:]], folder / "out")

    job("delta", "--state", state).run()
    job("track").run()
    subprocess.run([*client, "UPDATE item SET quantity = quantity + 1"], check=True)
    delta, changes = job("delta", "--state", state), job("changes")
    for one in (delta, changes):
        one.check = lambda output: patches.append(checksum(output))
        one.run()
    require(patches[0] == patches[1], "delta and changes give different patches")
    return [name, f"{delta.seconds:.2f}", f"{changes.seconds:.2f}", f"{changes.seconds / delta.seconds:.2f}", f"{changes.peak_megabytes:.0f}"]


def run_beside_servers(folder: Path) -> None:
    print_table(
        "After 750,000 changed rows, with `--memory 96M`. One run each.",
        ["Database", "`delta`, s", "`changes`, s", "× `delta`", "Its peak MB"],
        [time_database(name, source, client, folder) for name, source, client in changeable_shops(folder)],
    )


def run(folder: Path, runs: int) -> None:
    beside_servers(__file__, folder, runs)


if __name__ == "__main__":
    run_beside_servers(Path(sys.argv[1]))
