"""Each call gives what its command does."""

import datetime
import decimal
import gzip
import io
import pickle
import re
import shutil
import sqlite3
import subprocess
import sys
import unittest
import unittest.mock
import warnings
from pathlib import Path

import rdflib
import rdflib.compare
import rifd2rme
import tomllib
from rifd2rme import IRI, Literal, Mapping
from support import ROOT, InSamples, command, execute

BOOK = IRI("http://example.com/base/book/1")
NAME = IRI("https://schema.org/name")


def lines(text):
    return sorted(text.splitlines())


class Graphs(InSamples):
    def test_every_way_gives_the_graph_of_the_command(self):
        execute("library.db", """INSERT INTO book VALUES (9, 'é "\\' || char(10, 1, 8232), NULL, NULL)""")
        mapping = Mapping("direct", db=Path("library.db"))
        expected = command("run", "direct", "--db", "library.db")
        self.assertEqual(mapping.write("out.nt.gz"), expected.count("\n"))
        binary = io.BytesIO()
        mapping.write(binary)
        streamed = "".join(one.n3() + " .\n" for one in mapping.statements())
        for text in [gzip.decompress(Path("out.nt.gz").read_bytes()).decode(), binary.getvalue().decode(), mapping.serialize(), streamed]:
            self.assertEqual(lines(text), lines(expected))
        self.assertTrue(rdflib.compare.isomorphic(mapping.graph(), rdflib.Graph().parse(data=expected, format="nt")))
        mapping.write("out.ttl", provenance="why.nt")
        self.assertTrue(Path("out.ttl").read_text().startswith("@prefix"))
        self.assertIn("literal-triple", Path("why.nt").read_text())

    def test_options_reach_the_library(self):
        for options, words in [
            ({"base": "urn:x:", "include": "book"}, "--base urn:x: --include book"),
            ({"exclude": ["book", "wrote"], "skolem": True, "graph_per_pivot": True}, "--exclude book,wrote --skolem --graph-per-pivot"),
            ({"shard": (1, 2), "memory": "1M", "threads": 1}, "--shard 1/2"),
            ({"schema_only": True}, "--schema-only"),
        ]:
            written = Mapping("direct", "rdfs", db="library.db", **options).serialize()
            self.assertEqual(lines(written), lines(command("run", "direct", "rdfs", "--db", "library.db", *words.split())))
        dataset = Mapping("direct", db="library.db", graph_per_pivot=True).dataset()
        self.assertEqual(len(dataset.graph(rdflib.URIRef("http://example.com/base/genre"))), 6)

    def test_documents_may_be_text(self):
        expected = Mapping("5-solution.ttl", db="library.db")
        self.assertFalse(Mapping(Path("4-exercise.rifps").read_text()).diff(expected))
        ontology = "<https://schema.org/Book> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:Work> ."
        self.assertEqual(Mapping("4-exercise.rifps", ontology=ontology).diff(expected).added, 3)
        Path("t.csv").write_text("a;b\n01;x\n")
        yarrrml = "mappings:\n  m: {sources: [[in.csv~csv]], s: 'urn:$(a)', po: [[urn:p, $(b)]]}"
        self.assertEqual(Mapping(yarrrml, sources={"in.csv": "t.csv"}).serialize(), '<urn:01> <urn:p> "x" .\n')

    def test_queries(self):
        mapping = Mapping("direct", db="library.db")
        answer = mapping.query("SELECT ?title ?year { ?b <book#title> ?title OPTIONAL { ?b <book#year> ?year } } ORDER BY ?title")
        self.assertEqual(answer.columns, ["title", "year"])
        self.assertEqual(next(iter(answer)), (Literal("Beowulf"), None))
        self.assertEqual(str(answer.to_pandas()["year"].dtype), "Int64")
        self.assertEqual(answer.to_polars()["year"].to_list(), [None, 1818, 1895])
        values = mapping.query("SELECT ?due (1.50 AS ?n) (true AS ?t) { ?loan <loan#due> ?due } LIMIT 1")
        self.assertEqual([term.to_python() for term in list(values)[0]], [datetime.date(2026, 3, 1), decimal.Decimal("1.5"), True])
        self.assertEqual([bool(mapping.query(f"ASK {{ ?b <book#year> {year} }}")) for year in (1818, 1819)], [True, False])
        self.assertEqual(len(mapping.query("DESCRIBE <genre/code=sf>").graph()), 3)
        self.assertEqual(len(mapping.query("SELECT ?o { ?s ?p ?o }").to_polars()), 47)


class Reports(InSamples):
    def test_a_triple_may_be_given_in_any_form(self):
        mapping = Mapping("4-solution.rifps")
        expected = command("explain", "4-solution.rifps", "--triple", '<book/1> schema:name "Frankenstein"')
        for terms in [
            ['<book/1> schema:name "Frankenstein"'],
            [rifd2rme.Statement(BOOK, NAME, Literal("Frankenstein"))],
            ["book/1", "schema:name", "Frankenstein"],
            [BOOK.value, NAME.value, '"Frankenstein"'],
            [(rdflib.URIRef(BOOK.value), rdflib.URIRef(NAME.value), rdflib.Literal("Frankenstein"))],
        ]:
            self.assertEqual(mapping.explain(*terms).text, expected)
        self.assertFalse(mapping.explain("<book/3>", "a", "my:Classic"))
        self.assertIn("firing", mapping.explain("<book/1>", "a", "my:Classic").full)
        direct = Mapping("direct", db="library.db")
        self.assertTrue(all(direct.explain(statement) for statement in direct.statements() if "loan" in statement.n3()))
        self.assertTrue(direct.explain("book/id=1", "book#year", 1818))

    def test_texts_are_those_of_the_commands(self):
        mapping = Mapping("3-exercise.rifps")
        for text, words in [
            (mapping.show("sql"), "show sql"),
            (mapping.show("rules", "readable"), "show rules --notation readable"),
            (mapping.coverage().text, "show coverage"),
            (mapping.why_not("about-books").text, "explain --why-not about-books"),
            (mapping.convert("xml"), "convert --to xml"),
            (mapping.convert("r2rml"), "convert --to r2rml"),
            (mapping.diff("direct").text, "diff --against direct"),
        ]:
            self.assertEqual(text, command(*words.split(), "3-exercise.rifps"))

    def test_results_have_parts(self):
        mapping = Mapping("2-solution.rifps")
        loans = next(one for one in mapping.diff("direct").predicates if one.predicate.endswith("loan#ref-book"))
        self.assertEqual((loans.removed, type(loans.removed_examples[0].subject)), (2, rifd2rme.BlankNode))
        mapping.write("own.ttl")
        self.assertEqual(mapping.diff(expect="own.ttl").common, 38)
        self.assertEqual(Mapping("1-exercise.rifps").coverage()["book.year"].verdict, "unmapped")
        self.assertEqual(mapping.schema().tables["genre"], {"code": "VARCHAR", "name": "VARCHAR"})
        self.assertIn('table="genre"', Mapping(db="library.db").draft_selection())
        rules = Mapping("Document(Group(<urn:p>(1) Forall ?x (<urn:q>(?x) :- <urn:p>(?x))))")
        self.assertEqual((rules.reason(), rules.entails("<urn:q>(1)"), rules.entails("<urn:q>(2)")), ("<urn:p>(1)\n<urn:q>(1)\n", True, False))
        self.assertEqual(rifd2rme.__version__, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"])


class Faults(InSamples):
    def test_errors_have_their_places(self):
        text = Path("5-solution.ttl").read_text().replace('"title"', '"titel"')
        Path("out.nt").write_text("earlier")
        with self.assertRaises(rifd2rme.Error) as caught:
            Mapping(rifd2rme.Text(text, "mine"), db="library.db").write("out.nt")
        error = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual((error.file, error.line, error.column, error.hint), ("mine", 9, 79, "did you mean title?"))
        self.assertEqual(Path("out.nt").read_text(), "earlier")
        mapping = Mapping("direct", db="library.db")
        for work, words in [
            (lambda: Mapping("Document(\n Group(("), "text-1:2:"),
            (lambda: Mapping("drect"), "did you mean direct"),
            (lambda: Mapping("direct", shard=(2, 2)), "no shard 2"),
            (lambda: mapping.query("SELECT {"), "query:1:"),
            (lambda: mapping.write("library.db"), "overwrite an input"),
            (lambda: mapping.write("out.xml"), "cannot be written"),
            (lambda: list(Mapping("direct", db="none.db").statements()), "none.db"),
        ]:
            self.assertRaisesRegex(rifd2rme.Error, re.escape(words), work)

    def test_a_warning_is_pythons_and_names_the_caller(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            Mapping("3-exercise.rifps").check()
        self.assertEqual([(one.category, one.filename, one.message.line) for one in caught], [(rifd2rme.MappingWarning, __file__, 16)])

    def test_the_optional_libraries_are_not_loaded(self):
        script = "import sys, rifd2rme; rifd2rme.Mapping('1-solution.rifps').serialize(); print({'pandas', 'polars', 'rdflib'} & set(sys.modules))"
        self.assertEqual(subprocess.check_output([sys.executable, "-c", script], text=True), "set()\n")

    def test_a_run_leaves_the_locks_of_pythons_own_connection(self):
        own = sqlite3.connect("library.db", isolation_level=None)
        self.addCleanup(own.close)
        own.execute("BEGIN IMMEDIATE")
        Mapping("direct", db="library.db").serialize()
        other = subprocess.run(["sqlite3", "library.db", "BEGIN IMMEDIATE"], capture_output=True, text=True, check=False)
        self.assertIn("locked", other.stderr)

    def test_a_file_that_another_copy_of_sqlite_has_open_is_refused(self):
        self.enterContext(unittest.mock.patch.dict(sys.modules, apsw=sys))
        Mapping("direct", db="library.db").serialize()
        own = sqlite3.connect("library.db")
        self.addCleanup(own.close)
        self.assertRaisesRegex(rifd2rme.Error, "another copy of SQLite", Mapping, "direct", db="library.db")


class Changes(InSamples):
    def rename(self, title):
        execute("library.db", f"UPDATE book SET title = '{title}' WHERE id = 1")

    def test_a_state_goes_between_python_and_the_command(self):
        mapping = Mapping("4-exercise.rifps", db="library.db")
        self.assertEqual(len(mapping.delta("state").added), 12)
        self.rename("A")
        self.assertEqual([line[0] for line in lines(command("delta", "4-exercise.rifps", "--db", "library.db", "--state", "state"))], ["A", "D"])
        self.assertFalse(mapping.delta("state"))
        self.rename("B")
        changeset = mapping.delta("state")
        self.assertEqual((changeset.removed, changeset.added), ([(BOOK, NAME, Literal("A"), None)], [(BOOK, NAME, Literal("B"), None)]))

    def test_the_state_of_a_release_goes_on(self):
        release = ROOT / "tests/cases/release-fdd8661"
        for file in [release / "m.ttl", release / "stored/state", release / "stored/compared.db"]:
            shutil.copy(file, ".")
        mapping = Mapping("augmented", "m.ttl", db="compared.db")
        with warnings.catch_warnings(action="ignore"):
            self.assertFalse(mapping.delta("state"))
            before = set(mapping.statements())
            execute("compared.db", "PRAGMA foreign_keys = ON;" + (release / "unread.sql").read_text())
            changeset, after = mapping.delta("state"), set(mapping.statements())
        self.assertTrue(changeset)
        self.assertEqual((set(changeset.removed), set(changeset.added)), (before - after, after - before))

    def test_triggers_feed_a_store_and_leave_the_logs_to_the_command(self):
        mapping = Mapping("4-exercise.rifps", db="library.db")
        with self.assertWarns(rifd2rme.MappingWarning):
            self.assertIn("CREATE TRIGGER", mapping.tracking_script())
            mapping.track()
        mapping.changes(all=True, publish="feed")
        self.rename("A")
        command("changes", "4-exercise.rifps", "--db", "library.db", "--publish", "feed")
        self.assertFalse(mapping.changes())
        mapping.untrack()
        rifd2rme.Store("synced").sync("feed")
        mapping.refresh_store("refreshed")
        for store in ["synced", "refreshed"]:
            self.assertEqual(list(rifd2rme.Store(store).query("SELECT ?n { <book/1> <https://schema.org/name> ?n }")), [(Literal("A"),)])
        self.assertRaisesRegex(rifd2rme.Error, "not a valid", rifd2rme.sync_endpoint, "feed", "http://127.0.0.1:1/", graph="no iri")


if __name__ == "__main__":
    unittest.main()
