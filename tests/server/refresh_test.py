"""A store that is refreshed while it is read, and a file that changes under a server."""

import concurrent.futures
import subprocess
import threading
import time
import unittest

from running import PROGRAM, ServerTest

PEOPLE = 300
# Each update renames everyone, so half of one would show two names, or too few people.
CENSUS = "SELECT ?name (COUNT(*) AS ?n) { ?p :personName ?name ; :isFrom/:townName [] } GROUP BY ?name"


class Refresh(ServerTest):
    def wait_for(self, condition):
        end = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), end)
            time.sleep(0.02)

    def crowd(self, *words):
        self.database.execute("PRAGMA journal_mode = WAL")
        self.database.execute("DELETE FROM Person")
        self.database.executemany("INSERT INTO Person VALUES (?, '0', 'female', 1, NULL)", [(i,) for i in range(PEOPLE)])
        server = self.serve(*words)
        is_over = threading.Event()

        def read():
            seen = []
            while not seen or not is_over.is_set():
                ((name, count),) = server.rows(CENSUS)
                self.assertEqual(count, str(PEOPLE))
                seen.append(int(name))
            self.assertEqual(seen, sorted(seen))
            return seen

        with concurrent.futures.ThreadPoolExecutor(50) as pool:
            clients = [pool.submit(read) for _ in range(50)]
            try:
                for version in range(1, 9):
                    self.database.execute("UPDATE Person SET name = ?", (str(version),))
                    self.wait_for(lambda version=version: server.rows(CENSUS)[0][0] == str(version))
            finally:
                is_over.set()
            self.assertGreater(len({version for client in clients for version in client.result()}), 4)

    def test_fifty_clients_never_see_half_a_refresh(self):
        self.crowd("--store", "towns.store", "--every", "10ms")

    def test_fifty_clients_on_the_live_database(self):
        self.crowd()

    def test_clients_beyond_the_limits_wait_their_turn(self):
        self.crowd("--max-connections", "3", "--max-queries", "1")

    def test_a_failed_refresh_leaves_the_store_and_the_next_one_works(self):
        selection = self.folder / "towns.xml"
        selection.write_text(selection.read_text().replace("10m", "20ms"))
        server = self.serve("--store", "towns.store")
        def towns():
            return server.rows("SELECT ?n { ?t :townName ?n } ORDER BY ?n")
        self.database.execute("UPDATE Town SET name = CAST(x'ff' AS TEXT) WHERE id = 2")
        self.wait_for(lambda: "the store is not refreshed" in server.errors())
        self.assertEqual(towns(), [["Porto"], ["Vigo"]])
        self.database.execute("UPDATE Town SET name = 'Tui' WHERE id = 2")
        self.wait_for(lambda: towns() == [["Porto"], ["Tui"]])

    def test_a_restart_goes_on_from_the_state(self):
        self.serve("--store", "towns.store").stop()
        self.database.execute("DELETE FROM Person WHERE id > 1")
        count = "SELECT (COUNT(*) AS ?n) { ?p a <http://www.example.com/Person> }"
        alone = self.serve("--store", "towns.store", mapping=())
        self.assertEqual(alone.rows(count), [["3"]])
        self.serve("--store", "towns.store").stop()
        self.assertEqual(alone.rows(count), [["1"]])

        (self.folder / "towns.store.state").unlink()
        command = [PROGRAM, "serve", "towns.xml", "--db", "towns.db", "--store", "towns.store", "--port", "0"]
        refused = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=60)
        self.assertIn("was not filled from the state beside it", refused.stderr)
        self.assertEqual(alone.rows(count), [["1"]])

    def test_a_file_that_has_changed_is_read_again(self):
        (self.folder / "t.csv").write_text("a\n1\n")
        server = self.serve(mapping=("direct", "--db", "t.csv"))
        self.assertEqual(server.rows("SELECT ?a { ?row <t#a> ?a }"), [["1"]])
        (self.folder / "t.csv").write_text("a\n22\n")
        self.wait_for(lambda: server.rows("SELECT ?a { ?row <t#a> ?a }") == [["22"]])


if __name__ == "__main__":
    unittest.main()
