"""pySHACL accepts true graphs against the shapes of the rule base shacl, and rejects a broken one of each kind."""

import unittest

import pyshacl
from rdflib import SH
from rifd2rme import Mapping
from support import ROOT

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


def graph_and_shapes(rules, database=None):
    return Mapping(rules, db=database).graph(), Mapping(rules, "shacl", db=database, schema_only=True).graph()


def objections(data, shapes, **options):
    report = pyshacl.validate(data, shacl_graph=shapes, **options)[1]
    return {kind.fragment.removesuffix("ConstraintComponent") for kind in report.objects(None, SH.sourceConstraintComponent)}


class Shapes(unittest.TestCase):
    def test_true_graphs_are_accepted(self):
        mappings = [(rules, database) for database in ROOT.glob("samples/*/[a-z]*.sql") for rules in ("direct", "augmented")]
        mappings += [("augmented", database) for database in ROOT.glob("../shared/chinook/*Sqlite.sql")]
        mappings += [(ROOT / "samples" / name, None) for name in ("course/4-solution.rifps", "musicbrainz/titles.rifps", "towns/towns.xml")]
        for mapping in mappings:
            data, shapes = graph_and_shapes(*mapping)
            self.assertIn((None, SH.maxCount, None), shapes, mapping)
            self.assertEqual(objections(data, shapes), set(), mapping)

    def test_each_broken_constraint_is_found(self):
        data, shapes = graph_and_shapes("augmented", ROOT / "samples/club/club.sql")
        self.assertEqual(objections(data, shapes, meta_shacl=True), set())
        for name, value, component in BREAKS:
            broken, start = data + data, f"<member/id=2> <member#{name}>"
            broken.update(f"{PREFIXES} DELETE WHERE {{ {start} ?old }}" + (f"; INSERT DATA {{ {start} {value} }}" if value else ""))
            self.assertIn(component, objections(broken, shapes), (name, value))


if __name__ == "__main__":
    unittest.main()
