"""The shop database, its known results, and the floor that speeds are stated against."""

import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from measure import HERE, Job, require


@dataclass(frozen=True)
class Result:
    """What a mapping gives at scale 1. The checksum is SHA-256 after `LC_ALL=C sort`."""

    triples: int
    size: int
    checksum: str

    def check(self, output: Path, reader: str = "cat") -> None:
        """`reader` is a command that turns its standard input into N-Triples."""
        summed = subprocess.run(
            ["bash", "-o", "pipefail", "-c", f'{reader} <"$0" | LC_ALL=C sort -S 25% | sha256sum', output],
            capture_output=True,
            check=True,
            text=True,
        )
        require(summed.stdout.split()[0] == self.checksum, f"the checksum of {output}")


DIRECT = Result(
    8_320_248, 1_196_975_819, "0fa8ce01daa3a2616c5129f328f958cc0099c6eb5ee4e2a0d97ad37c9f627472"
)
R2RML = Result(
    5_201_678, 584_976_579, "8e7b5e3745daeb54ae624d9a6d1b1c7a7364722644e13c2b0635316fbf856319"
)
R2RML_MAPPING = HERE / "shop.r2rml.ttl"


def has_lines(count: int) -> Callable[[Path], None]:
    def check(output: Path) -> None:
        with output.open("rb") as file:
            found = sum(block.count(b"\n") for block in iter(lambda: file.read(1 << 22), b""))
        require(found == count, f"{output} has {found} lines, not {count}")

    return check


def r2rml_triples(database: Path) -> int:
    """What shop.r2rml.ttl gives at any scale, counted by SQL."""
    sql = """SELECT (SELECT 2 * count(*) + count(email) + count(joined) + count(city)
                          + 2 * count(DISTINCT city) FROM customer)
      + (SELECT 2 * count(*) + count(description) FROM product) + (SELECT count(*) FROM product_tag)
      + (SELECT 4 * count(*) + count(note) FROM purchase) + (SELECT 5 * count(*) FROM item)"""
    return int(subprocess.run(["sqlite3", database, sql], capture_output=True, check=True).stdout)


def shop_database(folder: Path, scale: int) -> Path:
    path = folder / f"shop{scale}.db"
    if not path.exists():
        subprocess.run([HERE / "make-shop", path, str(scale)], check=True)
    return path


def floor_job(folder: Path, name: str, result: Result, database: Path | None = None) -> Job:
    program = HERE.parent.parent / "build" / "floor"
    source = HERE / "floor.cpp"
    if not program.exists() or program.stat().st_mtime < source.stat().st_mtime:
        subprocess.run(["g++", "-O2", source, "-lsqlite3", "-o", program], check=True)
    output = folder / "out"
    return Job(name, [program, database or shop_database(folder, 1), output, str(result.size)], output)
