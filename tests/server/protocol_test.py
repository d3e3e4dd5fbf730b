"""The SPARQL 1.1 Protocol, the limits, and the pages of resources."""

import subprocess
import unittest
import urllib.parse

import SPARQLWrapper
from running import PROGRAM, ServerTest

NAMES = "PREFIX a: <http://www.example.com/> SELECT ?name { ?p a:personName ?name } ORDER BY ?name"
ENDLESS = "SELECT (COUNT(*) AS ?n) {" + " ".join(f"?s{i} ?p{i} ?o{i} ." for i in range(9)) + "}"
FORM = "application/x-www-form-urlencoded"


class Protocol(ServerTest):
    def test_a_real_client(self):
        client = SPARQLWrapper.SPARQLWrapper(self.serve().url + "sparql")
        client.setQuery(NAMES)
        client.setReturnFormat(SPARQLWrapper.JSON)
        for method, way in [("GET", "urlencoded"), ("POST", "urlencoded"), ("POST", "postdirectly")]:
            client.setMethod(method)
            client.setRequestMethod(way)
            rows = client.queryAndConvert()["results"]["bindings"]
            self.assertEqual([row["name"]["value"] for row in rows], ["Ana", "Inés", "Rui"])
        client.setReturnFormat(SPARQLWrapper.XML)
        self.assertEqual(client.queryAndConvert().getElementsByTagName("literal")[1].firstChild.data, "Inés")
        client.setReturnFormat(SPARQLWrapper.CSV)
        self.assertEqual(client.queryAndConvert().decode(), "name\r\nAna\r\nInés\r\nRui\r\n")
        client.setQuery("DESCRIBE <http://www.example.com/Town/2>")
        client.setReturnFormat(SPARQLWrapper.TURTLE)
        self.assertIn(b'"Vigo"', client.queryAndConvert())
        client.setReturnFormat(SPARQLWrapper.XML)
        self.assertEqual(sorted(map(str, client.queryAndConvert().objects())), ["Spain", "Vigo", "http://www.example.com/Town"])
        client.setQuery("SELECT {")
        self.assertRaises(SPARQLWrapper.SPARQLExceptions.QueryBadFormed, client.query)

    def test_negotiation(self):
        server = self.serve()
        for query, accept, expected in [
            (NAMES, "*/*", "application/sparql-results+json"),
            (NAMES, "text/csv;q=0.5, text/tab-separated-values", "text/tab-separated-values"),
            (NAMES, "application/*, application/sparql-results+json;q=0", "application/sparql-results+xml"),
            (NAMES, "text/html,application/xml;q=0.9,*/*;q=0.8", "text/html"),
            ("CONSTRUCT WHERE { ?s a ?o }", "", "text/turtle"),
            ("CONSTRUCT WHERE { ?s a ?o }", "application/n-triples", "application/n-triples"),
        ]:
            self.assertEqual(server.ask(query, Accept=accept)[:2], (200, expected))
        self.assertEqual(server.ask(NAMES, Accept="image/png")[0], 406)
        self.assertEqual(server.ask(NAMES, "&format=csv", Accept="text/html")[1], "text/csv")

    def test_a_dataset_in_the_request(self):
        server = self.serve("--graph-per-pivot")
        graph = server.rows("SELECT ?g { GRAPH ?g { ?p :personName 'Ana' } }")[0][0]
        self.assertEqual(server.rows(NAMES), [])
        self.assertEqual(len(server.rows(NAMES, "&default-graph-uri=" + urllib.parse.quote(graph))), 3)
        self.assertEqual(server.rows("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }", "&named-graph-uri=" + graph), [[graph]])

    def test_each_refusal_has_its_status_and_the_next_query_is_answered(self):
        server = self.serve("--timeout", "500ms", "--query-memory", "4M", "--max-query-size", "20K")
        def post(body, kind):
            return server.request("/sparql", "POST", body, Content_Type=kind)
        growing = "SELECT * { BIND('0123456789' AS ?a0) " + "".join(f"BIND(CONCAT(?a{i}, ?a{i}) AS ?a{i + 1}) " for i in range(60)) + "}"
        for call, status, message in [
            (lambda: server.ask("SELECT * {\n ?s ?p }"), 400, "query:2:8: error: unexpected"),
            (lambda: server.ask("ASK { SERVICE <http://127.0.0.1:1/> {} }"), 400, "SERVICE is not supported"),
            (lambda: server.request("/sparql?query=%FF"), 400, "UTF-8"),
            (lambda: post("format=csv", FORM), 400, "exactly one query"),
            (lambda: server.ask(NAMES, "&query=ASK%7B%7D"), 400, "exactly one query"),
            (lambda: post("ASK " + "{" * 9000, "application/sparql-query"), 400, "nested more than"),
            (lambda: server.ask(ENDLESS), 503, "longer than the limit of 0.5 s"),
            (lambda: server.ask(growing), 503, "more memory than the limit of 4 MB"),
            (lambda: post("ASK {}" + " " * 30000, "application/sparql-query"), 413, "longer than the limit"),
            (lambda: post("query=" + "+" * 300000, FORM), 413, "longer than the limit"),
            (lambda: post("update=CLEAR+ALL", FORM), 403, "read-only"),
            (lambda: post("CLEAR ALL", "application/sparql-update"), 403, "read-only"),
            (lambda: post("ASK {}", "text/plain"), 415, "application/sparql-query"),
            (lambda: server.request("/sparql", "DELETE"), 405, "read-only"),
            (lambda: server.ask(NAMES, Host="elsewhere.example"), 403, "--allow-host"),
            (lambda: server.request("/Person/4"), 404, "no triple"),
        ]:
            with self.subTest(message):
                found, _, text = call()
                self.assertEqual(found, status, text)
                self.assertIn(message, text)
                self.assertEqual(len(server.rows(NAMES)), 3)
        self.assertEqual(post("query=ASK%7B%7D" + "+" * 15000, FORM)[0], 200)

    def test_a_resource_at_its_own_path(self):
        self.database.execute("UPDATE Person SET gender = 'não dito' WHERE id = 2")
        server = self.serve("--allow-host", "www.example.com")
        status, kind, text = server.request("/Town/1", Host="www.example.com")
        self.assertEqual((status, kind), (200, "text/turtle"))
        self.assertIn('"Porto"', text)
        self.assertIn("<http://www.example.com/Person/2>", text)
        self.assertIn("subClassOf", server.request("/n%C3%A3o%20dito")[2])

    def test_the_live_database_is_seen_as_it_is_now(self):
        server = self.serve()
        self.database.execute("DELETE FROM Person WHERE id > 1")
        self.assertEqual(server.rows(NAMES), [["Ana"]])

    def test_a_port_is_not_shared(self):
        port = self.serve().address.split(":")[1]
        second = subprocess.run([PROGRAM, "serve", "--store", "none", "--port", port], capture_output=True, text=True)
        self.assertEqual(second.returncode, 1)
        self.assertIn("Address already in use", second.stderr)


if __name__ == "__main__":
    unittest.main()
