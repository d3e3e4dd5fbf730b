"""Installs Morph-KGC, SDM-RDFizer and Ontop in build/peers, and gives their commands."""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from measure import HERE, ROOT, Words

FOLDER = ROOT / "build" / "peers"
ONTOP_JARS = FOLDER / "ontop"


@dataclass
class Peer:
    name: str
    # Takes a mapping, a database's URL (empty for files) and an empty folder. The command writes graph.nt there.
    command: Callable[[Path, str, Path], Words]


def python_with(package: str, extras: str = "") -> tuple[Path, str]:
    """An interpreter that has this package, and the package's version."""
    python = FOLDER / package / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", FOLDER / package], check=True)
    print(f"bench: installing {package} in {FOLDER}", file=sys.stderr)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "--upgrade", package + extras], check=True)
    ask = f"import importlib.metadata as m; print(m.version('{package}'))"
    return python, subprocess.run([python, "-c", ask], check=True, capture_output=True, text=True).stdout.strip()


def morph_kgc() -> Peer:
    python, version = python_with("morph-kgc", "[postgresql]")

    def command(mapping: Path, url: str, folder: Path) -> Words:
        (folder / "config.ini").write_text(
            f"[CONFIGURATION]\noutput_file = {folder / 'graph.nt'}\nnumber_of_processes = 2\n"
            f"[source]\nmappings = {mapping}\n"
            + (f"db_url = {url.replace('postgresql:', 'postgresql+psycopg:')}\n" if url else "")
        )
        return [python, "-m", "morph_kgc", folder / "config.ini"]

    return Peer(f"Morph-KGC {version}", command)


def as_rml(mapping: Path, copy: Path) -> Path:
    """The same mapping in RML's words, since SDM-RDFizer passes over R2RML's logical tables."""
    source = 'rml:logicalSource [ rml:source "database" ; rml:referenceFormulation <http://semweb.mmlab.be/ns/ql#SQL> ;'
    text = re.sub(r"rr:logicalTable\s*\[", source + " rr:sqlVersion rr:SQL2008 ;", mapping.read_text())
    text = text.replace("rr:sqlQuery", "rml:query").replace("rr:column", "rml:reference")
    copy.write_text("@prefix rml: <http://semweb.mmlab.be/ns/rml#> .\n" + text)
    return copy


def sdm_rdfizer() -> Peer:
    python, version = python_with("rdfizer")

    def command(mapping: Path, url: str, folder: Path) -> Words:
        parts = urlsplit(url)
        settings = f"[datasets]\nnumber_of_datasets = 1\noutput_folder = {folder}\nall_in_one_file = no\n"
        settings += "remove_duplicate = yes\nenrichment = yes\nname = all\nordered = yes\n"
        if url:
            settings += f"dbType = postgres\n[dataset1]\nname = graph\nmapping = {as_rml(mapping, folder / 'mapping.ttl')}\n"
            settings += f"host = {parts.hostname}\nport = {parts.port}\nuser = {parts.username}\n"
            settings += f"password = {parts.password}\ndb = {parts.path[1:]}\n"
        else:
            settings += f"[dataset1]\nname = graph\nmapping = {mapping}\n"
        (folder / "config.ini").write_text(settings)
        # It gives libpq no port, so without PGPORT it would ask some other server.
        return ["env", f"PGPORT={parts.port or ''}", python, "-m", "rdfizer", "-c", folder / "config.ini"]

    return Peer(f"SDM-RDFizer {version}", command)


def install_ontop() -> str:
    """Gives its version. Maven Central has its libraries but not its commands, which the programs in ontop/ stand in for."""
    project = HERE / "ontop" / "pom.xml"
    installed = ONTOP_JARS / "pom.xml"
    if not installed.exists() or installed.read_text() != project.read_text():
        shutil.rmtree(ONTOP_JARS, ignore_errors=True)
        print(f"bench: installing Ontop in {FOLDER}", file=sys.stderr)
        fetch = ["dependency:copy-dependencies", f"-DoutputDirectory={ONTOP_JARS}"]
        subprocess.run(["mvn", "--quiet", "--batch-mode", "--file", project, *fetch], check=True)
        shutil.copy(project, installed)
    options: Words = ["-Xlint:all,-path,-processing", "-Werror", "-cp", f"{ONTOP_JARS}/*", "-d", ONTOP_JARS]
    subprocess.run(["javac", *options, *(HERE / "ontop").glob("*.java")], check=True)
    return next(ONTOP_JARS.glob("ontop-rdf4j-*.jar")).stem.removeprefix("ontop-rdf4j-")


def ontop_program(name: str, mapping: Path, url: str) -> Words:
    parts = urlsplit(url)
    login = [f"jdbc:postgresql://{parts.hostname}:{parts.port}{parts.path}", str(parts.username), str(parts.password)]
    return ["java", "-cp", f"{ONTOP_JARS}:{ONTOP_JARS}/*", name, mapping, *login]


def ontop() -> Peer:
    def command(mapping: Path, url: str, folder: Path) -> Words:
        return [*ontop_program("Materialize", mapping, url), folder / "graph.nt"]

    return Peer(f"Ontop {install_ontop()}", command)


def install_peers(wanted: Sequence[Callable[[], Peer]] = (morph_kgc, sdm_rdfizer, ontop)) -> list[Peer]:
    """Those that can be had. The others are named."""
    peers = []
    for install in wanted:
        try:
            peers.append(install())
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"\n{install.__name__} cannot be had: {error}")
    return peers
