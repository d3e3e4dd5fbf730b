"""Has pySHACL judge the shapes of the rule base shacl: they accept the true graphs, and reject a broken one of each kind."""

import subprocess
import sys
from pathlib import Path
from typing import Any

import pyshacl  # type: ignore[import]  # Only the interpreter in build/peers has these.
import rdflib  # type: ignore[import]

ROOT = Path(__file__).resolve().parents[2]
CLUB = ROOT / "samples/club/club.sql"
PREFIXES = "BASE <http://example.com/base/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
# A property of member 2, its wrong value, and the constraint component that is to object.
BREAKS = [
    ("role", None, "MinCount"),
    ("shirt", "5, 6", "MaxCount"),
    ("shirt", '"two"', "Datatype"),
    ("team", "<team/code=XXX>", "Class"),
    ("role", '"goalkeeper"', "MaxLength"),
    ("role", '"fan"', "In"),
    ("age", "4", "MinInclusive"),
    ("age", "100", "MaxInclusive"),
    ("joined", '"1999-12-31"^^xsd:date', "MinInclusive"),
    ("fee", "0.0", "MinExclusive"),
    ("fee", "500.0", "MaxExclusive"),
    ("fee", "1.234", "Pattern"),
    ("id", "1", "SPARQL"),
    ("shirt", "1", "SPARQL"),
]


def main(program: str) -> int:
    shacl = rdflib.Namespace("http://www.w3.org/ns/shacl#")

    def graph_of(*words: str | Path) -> Any:
        return rdflib.Graph().parse(data=subprocess.check_output([program, "run", "-q", "--format", "nt", *words]), format="nt")

    def objections(data: Any, shapes: Any) -> set[str]:
        report = pyshacl.validate(data, shacl_graph=shapes, meta_shacl=True)[1]
        return {kind.fragment.removesuffix("ConstraintComponent") for kind in report.objects(None, shacl.sourceConstraintComponent)}

    databases = [*sorted(ROOT.glob("samples/*/[a-z]*.sql")), *ROOT.glob("../shared/chinook/*[Ss]qlite*.sql")]
    mappings: list[list[str | Path]] = [[rules, "--db", database] for database in databases for rules in ("direct", "augmented")]
    mappings += [[ROOT / "samples" / name] for name in ("course/4-solution.rifps", "musicbrainz/titles.rifps", "towns/towns.xml", "company/insights.rifps")]
    faults = 0
    for mapping in mappings:
        shapes = graph_of(*mapping, "shacl", "--schema-only")
        found = objections(graph_of(*mapping), shapes)
        faults += bool(found)
        print(*(Path(word).name for word in mapping), f"has {len(shapes)} triples of shapes:", found or "accepted", flush=True)
    shapes = graph_of("augmented", "shacl", "--db", CLUB, "--schema-only")
    for name, value, component in BREAKS:
        data = graph_of("augmented", "--db", CLUB)
        start = f"<member/id=2> <member#{name}>"
        data.update(f"{PREFIXES} DELETE WHERE {{ {start} ?old }}" + (f"; INSERT DATA {{ {start} {value} }}" if value else ""))
        found = objections(data, shapes)
        faults += component not in found
        print(f"{name} = {value}:", "rejected by" if component in found else "MISSED by", component)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
