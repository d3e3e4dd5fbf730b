"""Builds the wheel, puts into it the libraries that it loads and their licences, and leaves it in build/."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

BUILD = Path(__file__).resolve().parent.parent / "build"
# Python loads this too. A second copy would not see the locks of the first, and could damage a database.
SHARED_WITH_PYTHON = "libsqlite3.so.0"
# Their code is compiled in. The build adds the terms of CodeMirror and nanobind.
HEADER_PACKAGES = ["nlohmann-json3-dev", "tao-pegtl-dev"]


def run_module(*words: str | Path) -> None:
    subprocess.run([sys.executable, "-m", *words], check=True, stdout=sys.stderr)


def package_of(library: Path) -> str:
    """auditwheel has put a hash into the file's name."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.)", "", library.name)
    return subprocess.check_output(["dpkg-query", "--search", f"*/{name}"], text=True).split(":")[0]


def add_licences(unpacked: Path) -> None:
    folder = next(unpacked.glob("*.dist-info")) / "licenses"
    for package in {*HEADER_PACKAGES, *map(package_of, unpacked.glob("*.libs/*"))}:
        version = subprocess.check_output(["dpkg-query", "--show", "--showformat=${source:Package} ${source:Version}", package], text=True)
        terms = Path("/usr/share/doc", package, "copyright").read_text()
        (folder / f"{package}.txt").write_text(f"Its source is the Debian source package {version}.\n\n{terms}")
    # Those files refer to these.
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        plain, repaired, unpacked, packed = (Path(scratch, name) for name in ("plain", "repaired", "unpacked", "packed"))
        run_module("build", "--wheel", "--outdir", plain, f"-Cbuild-dir={BUILD}/wheel/cmake", BUILD.parent)
        wheel = next(plain.iterdir())
        shown = subprocess.check_output(["getconf", "GNU_LIBC_VERSION"], text=True).split()[1].replace(".", "_")
        platform = f"manylinux_{shown}_{wheel.stem.split('linux_')[1]}"
        run_module("auditwheel", "repair", "--plat", platform, "--exclude", SHARED_WITH_PYTHON, "--wheel-dir", repaired, wheel)
        run_module("wheel", "unpack", "--dest", unpacked, *repaired.iterdir())
        add_licences(next(unpacked.iterdir()))
        packed.mkdir()
        run_module("wheel", "pack", "--dest-dir", packed, *unpacked.iterdir())
        print(shutil.copy(next(packed.iterdir()), BUILD))


if __name__ == "__main__":
    main()
