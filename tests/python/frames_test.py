"""Data frames as tables."""

import datetime
import decimal
import unittest

import pandas
import polars
import rifd2rme
from rifd2rme import Mapping

VALUES = {
    'o"dd': ("01 '", "\"01 '\""),
    "whole": (2**53 + 1, '"9007199254740993"^^integer'),
    "real": (0.1, '"1.0E-1"^^double'),
    "exact": (decimal.Decimal("12345678901234567890.1"), '"12345678901234567890.1"^^decimal'),
    "truth": (True, '"true"^^boolean'),
    "day": (datetime.date(2024, 2, 29), '"2024-02-29"^^date'),
    "moment": (datetime.datetime(2024, 2, 29, 1, 2, 3, tzinfo=datetime.UTC), '"2024-02-29T01:02:03Z"^^dateTime'),
    "clock": (datetime.time(1, 2), '"01:02:00"^^time'),
    "bytes": (b"\0\xfe", '"00FE"^^hexBinary'),
    "items": (["a"], '"[\\"a\\"]"'),
}


def literals(mapping):
    terms = [one.object.n3() for one in mapping.statements() if isinstance(one.object, rifd2rme.Literal)]
    return sorted(term.replace("<http://www.w3.org/2001/XMLSchema#", "").removesuffix(">") for term in terms)


class Frames(unittest.TestCase):
    def test_values_keep_their_types_and_a_missing_one_gives_no_triple(self):
        columns = {name: [value, None] for name, (value, _) in VALUES.items()}
        for frame in [polars.DataFrame(columns), pandas.DataFrame(columns | {"whole": pandas.array(columns["whole"])})]:
            self.assertEqual(literals(Mapping("direct", tables={"t": frame})), sorted(term for _, term in VALUES.values()))
        odd = pandas.DataFrame({"big": [2**64 - 1, 1], "mixed": [1, "a"], "nan": [float("nan"), 2.0]})
        expected = ['"1"^^integer', '"1"^^integer', '"18446744073709551615"^^integer', '"2.0E0"^^double', '"a"']
        self.assertEqual(literals(Mapping("direct", tables={"t": odd})), expected)

    def test_keys_make_iris_and_links(self):
        town = pandas.DataFrame({"code": ["ely"], "name": ["Ely"]}).set_index("code")
        person = polars.DataFrame({"id": [7], "town": ["ely"]})
        mapping = Mapping("direct", tables={"town": town, "person": person}, primary_keys={"person": "id"}, foreign_keys={"person.town": "town.code"})
        statements = mapping.statements()
        del mapping
        self.assertIn("<person/id=7> <person#ref-town> <town/code=ely>", [one.n3().replace("http://example.com/base/", "") for one in statements])

    def test_what_cannot_be_a_table_is_named(self):
        for values in ([1, 1], [1, None]):
            with self.assertRaisesRegex(rifd2rme.Error, "table 't'.*t.id"):
                Mapping("direct", tables={"t": polars.DataFrame({"id": values})}, primary_keys={"t": "id"})
        with self.assertRaisesRegex(TypeError, "'t.c' has values of type complex"):
            Mapping("direct", tables={"t": pandas.DataFrame({"c": [1j]})})
        with self.assertRaisesRegex(ValueError, "'u', which is not among"):
            Mapping("direct", tables={"t": pandas.DataFrame({"c": [1]})}, foreign_keys={"t.c": "u.c"})


if __name__ == "__main__":
    unittest.main()
