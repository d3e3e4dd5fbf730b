"""Asks GTFS-Madrid's and NPD's queries beside Ontop, and the shop's on the store beside Oxigraph."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from endpoints import compare_endpoints, serving
from measure import HERE, PROGRAM, SHARED, Words, beside_servers, has_shared
from peer_tools import install_ontop, ontop_program, python_with
from peers import Workload, gtfs_workload, npd_workload
from shop import shop_database
from shop_queries import MAPPING_WITH_REFERRERS, shop_queries

# The benchmark leaves these to its user. They are values that the Madrid feed has.
GTFS_PARAMETERS = {
    "%DATE%^^xsd:date": '"2017-08-15"^^xsd:date',
    "%DATE%": '"2017-08-15"^^xsd:date',
    "%DATE1%": '"2017-05-01"^^xsd:date',
    "%DATE2%": '"2017-05-31"^^xsd:date',
    "%LATMEAN%": "40.42",
    "%AVERAGELAT%": "40.42",
    "%AGENCYID%": "CRTM",
    "%ROUTEID%": "4__1___",
    "%STRING%": '"Plaza"',
}


def queries_in(folder: Path) -> dict[str, str]:
    queries = {}
    for path in sorted(folder.glob("*.rq"), key=lambda path: int(path.stem.removeprefix("q"))):
        queries[path.stem] = path.read_text()
        for parameter, value in GTFS_PARAMETERS.items():
            queries[path.stem] = queries[path.stem].replace(parameter, value)
    return queries


def beside_ontop(workload: Workload, queries: dict[str, str], ontology: Path | None, runs: int) -> None:
    version = install_ontop()
    url = f"{os.environ['POSTGRESQL']}/{workload.database}"
    ours: Words = [PROGRAM, "serve", workload.mapping, "--db", url, "--port", "0", "-q", *workload.options, *(["--ontology", str(ontology)] if ontology else [])]
    theirs: Words = [*ontop_program("Endpoint", workload.mapping, url), *([ontology] if ontology else [])]
    with serving(ours) as our_endpoint, serving(theirs) as their_endpoint:
        compare_endpoints(f"{workload.name}, beside Ontop {version}", our_endpoint, their_endpoint, queries, runs)


def beside_oxigraph(folder: Path, queries: dict[str, str], runs: int) -> None:
    """Each starts by loading its store: ours from the database, and Oxigraph's from our N-Triples."""
    python, version = python_with("pyoxigraph")
    stores = folder / "stores"
    stores.mkdir()
    mapping: Words = [*MAPPING_WITH_REFERRERS, "--db", shop_database(folder, 1), "-q"]
    subprocess.run([PROGRAM, "run", *mapping, "-o", stores / "shop.nt"], check=True)
    with (
        serving([PROGRAM, "serve", *mapping, "--store", stores / "ours", "--port", "0"]) as ours,
        serving([python, "-B", HERE / "oxigraph_endpoint.py", stores / "shop.nt", stores / "theirs"]) as theirs,
    ):
        theirs.ask("ASK {}")
        compare_endpoints(f"The shop's store, beside pyoxigraph {version}", ours, theirs, queries, runs)
    shutil.rmtree(stores)


def run_beside_servers(folder: Path, runs: int) -> None:
    if has_shared("gtfs"):
        beside_ontop(gtfs_workload(folder), queries_in(SHARED / "gtfs" / "queries"), None, runs)
    if has_shared("npd"):
        beside_ontop(npd_workload(folder), queries_in(SHARED / "npd" / "queries"), SHARED / "npd" / "ontology" / "npd-v2-ql.owl", runs)
    beside_oxigraph(folder, {query.name: query.sparql for query in shop_queries() if query.is_basic}, runs)


def run(folder: Path, runs: int) -> None:
    beside_servers(__file__, folder, runs, "postgresql")


if __name__ == "__main__":
    run_beside_servers(Path(sys.argv[1]), int(sys.argv[2]))
