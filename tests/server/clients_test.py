"""What clients of an endpoint use, and clients that misbehave."""

import contextlib
import gzip
import http.client
import json
import socket
import unittest
import urllib.parse

import rdflib
from rdflib.compare import isomorphic
from running import ServerTest

NAMES = "SELECT ?name { ?p :personName ?name } ORDER BY ?name"
ENDLESS = "SELECT * {" + " ".join(f"?s{i} ?p{i} ?o{i} ." for i in range(9))
SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
VOID = rdflib.VOID


def path_of(query):
    return "/sparql?query=" + urllib.parse.quote(query)


class Clients(ServerTest):
    def response(self, server, path, method="GET", **fields):
        connection = http.client.HTTPConnection(server.address, timeout=60)
        self.addCleanup(connection.close)
        connection.request(method, path, None, {name.replace("_", "-"): value for name, value in fields.items()})
        return connection.getresponse()

    def socket_to(self, server):
        host, port = server.address.split(":")
        return self.enterContext(socket.create_connection((host, int(port)), timeout=60))

    def test_only_the_named_origins_may_query(self):
        def allowed(server, origin):
            return self.response(server, path_of(NAMES), Origin=origin).getheader("Access-Control-Allow-Origin")
        self.assertIsNone(allowed(self.serve(), "https://a.example"))
        self.assertEqual(allowed(self.serve("--cors", "*"), "https://a.example"), "*")
        server = self.serve("--cors", "https://a.example", "--cors", "http://b.example:8000")
        self.assertEqual(allowed(server, "http://b.example:8000"), "http://b.example:8000")
        self.assertIsNone(allowed(server, "https://a.example.org"))
        preflight = self.response(server, "/sparql", "OPTIONS", Origin="https://a.example", Access_Control_Request_Method="POST")
        self.assertEqual(preflight.status, 204)
        self.assertIn("POST", preflight.getheader("Access-Control-Allow-Methods"))
        self.assertIn("Content-Type", preflight.getheader("Access-Control-Allow-Headers"))
        refusal = self.response(server, path_of("ASK {"), Origin="https://a.example")
        self.assertEqual((refusal.status, refusal.getheader("Access-Control-Allow-Origin")), (400, "https://a.example"))

    def test_the_default_graph_as_the_union_of_all(self):
        for store in ([], ["--store", "towns.store"]):
            server = self.serve("--graph-per-pivot", "--union-default-graph", *store)
            self.assertEqual(server.rows(NAMES), [["Ana"], ["Inés"], ["Rui"]])
            self.assertEqual(server.rows("SELECT ?n FROM <urn:none> { ?p :personName ?n }"), [])

    def test_the_service_describes_itself(self):
        server = self.serve("--union-default-graph")
        for path in ("/sparql", "/.well-known/void"):
            graph = rdflib.Graph().parse(data=server.request(path, Accept="text/turtle")[2], format="turtle")
            self.assertIn((None, SD.endpoint, rdflib.URIRef(server.url + "sparql")), graph)
            self.assertIn((None, SD.feature, SD.UnionDefaultGraph), graph)
            self.assertIn((None, VOID["class"], rdflib.URIRef("http://www.example.com/Town")), graph)
            self.assertIn((None, VOID.property, rdflib.URIRef("http://www.example.com/isFrom")), graph)

    def test_every_format_holds_one_graph(self):
        server = self.serve()
        kinds = {"text/turtle": "turtle", "application/ld+json": "json-ld", "application/rdf+xml": "xml"}
        first, *others = (rdflib.Graph().parse(data=server.ask("CONSTRUCT WHERE { ?s ?p ?o }", Accept=kind)[2], format=name) for kind, name in kinds.items())
        self.assertEqual(len(first), 36)
        self.assertTrue(all(isomorphic(first, other) for other in others))

    def test_short_and_streamed_answers_are_compressed_on_request(self):
        server = self.serve()
        for query, rows in (("SELECT * { ?s ?p ?o }", 36), ("SELECT * { ?s ?p ?o . ?t ?q ?r . ?u a :Person . ?v a :Person }", 36 * 36 * 9)):
            response = self.response(server, path_of(query), Accept_Encoding="gzip")
            self.assertEqual(response.getheader("Content-Encoding"), "gzip")
            self.assertEqual(len(json.loads(gzip.decompress(response.read()))["results"]["bindings"]), rows)
            self.assertIsNone(self.response(server, path_of(query), Accept_Encoding="gzip;q=0").getheader("Content-Encoding"))

    def test_a_warning_is_in_a_field(self):
        response = self.response(self.serve(), path_of('ASK { FILTER (<urn:f>("\\r\\nX: y")) }'))
        self.assertIn("the function <urn:f> is unknown", response.getheader("Warning"))

    def test_an_answer_that_fails_midway_does_not_look_complete(self):
        response = self.response(self.serve("--timeout", "2s"), path_of(ENDLESS + "}"))
        self.assertEqual(response.status, 200)
        with self.assertRaises(http.client.IncompleteRead):
            while response.read(1 << 20):
                pass

    def test_a_query_stops_when_its_client_has_gone(self):
        server = self.serve("--max-queries", "1", "--timeout", "1h")
        for query in (ENDLESS + "}", ENDLESS + "FILTER (MD5(CONCAT(" + ", ".join(f"STR(?o{i})" for i in range(9)) + ")) = '') }"):
            client = self.socket_to(server)
            client.sendall(f"GET {path_of(query)} HTTP/1.1\r\nHost: {server.address}\r\n\r\n".encode())
            client.settimeout(0.5)
            with contextlib.suppress(TimeoutError):
                client.recv(1)
            client.close()
            self.assertEqual(len(server.rows(NAMES)), 3)

    def test_a_client_that_does_not_read_gives_up_its_turn(self):
        server = self.serve("--max-queries", "1", "--timeout", "1h", "--client-timeout", "300ms")
        self.assertEqual(self.response(server, path_of(ENDLESS + "}")).status, 200)
        self.assertEqual(len(server.rows(NAMES)), 3)

    def test_slow_and_large_requests_are_cut_off(self):
        server = self.serve("--client-timeout", "500ms")
        for request, status in [
            (b"GET / HTTP/1.1\r\nHost: 127", b"408"),
            (b"POST /sparql HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 9\r\n\r\nASK", b"408"),
            (b"GET / HTTP/1.1\r\n" + (b"X: " + b"y" * 1000 + b"\r\n") * 70, b"431"),
        ]:
            client = self.socket_to(server)
            client.sendall(request)
            self.assertEqual(client.recv(12), b"HTTP/1.1 " + status)
        self.assertEqual(len(server.rows(NAMES)), 3)

    def test_a_changed_schema_is_noticed(self):
        server = self.serve(mapping=("direct", "--db", "towns.db"))
        sizes = "SELECT ?size { ?t <Town#size> ?size }"
        self.assertEqual(server.rows(sizes), [])
        self.database.execute("ALTER TABLE Town ADD size INTEGER DEFAULT 7")
        self.assertEqual(server.rows(sizes), [["7"], ["7"]])
        self.database.execute("ALTER TABLE Town DROP size")
        self.assertEqual(server.rows(sizes), [])

    def test_a_changed_mapping_is_noticed_and_a_broken_one_is_reported(self):
        server = self.serve()
        selection = self.folder / "towns.xml"
        selection.write_text(selection.read_text().replace("personName", "called"))
        self.assertEqual(server.rows(NAMES), [])
        selection.write_text("<selection")
        self.assertEqual(len(server.rows("SELECT ?n { ?p :called ?n }")), 3)
        self.assertIn("towns.xml:1:", server.errors())


if __name__ == "__main__":
    unittest.main()
