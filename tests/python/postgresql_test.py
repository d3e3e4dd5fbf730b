"""A server, and a query that is stopped on it."""

import os
import subprocess
import unittest
from pathlib import Path

import rifd2rme
from rifd2rme import Mapping
from support import InSamples, mapping_of_query

URL = os.environ["POSTGRESQL"] + "/library"


class Server(InSamples):
    def test_it_gives_the_graph_of_sqlite_and_cancels_on_the_server(self):
        subprocess.run(["on-postgresql", "library"], input=Path("library.sql").read_text(), text=True, check=True)
        mapping = Mapping("direct", db=URL.replace(":open-sesame", ""), password="open-sesame")
        self.assertEqual(mapping.diff(Mapping("direct", db="library.db")).text, "the graphs are the same: 47 statements\n")
        with self.assertRaises(rifd2rme.Error) as caught:
            Mapping("direct", db=URL.replace("open-sesame", "wrong-secret")).check()
        self.assertNotIn("wrong-secret", repr(caught.exception))

        sleepers = Mapping(mapping_of_query("SELECT pid AS i FROM pg_stat_activity WHERE wait_event = $$PgSleep$$"), db=URL)
        sleeping = Mapping(mapping_of_query("SELECT 1 AS i FROM pg_sleep(600)"), db=URL, progress=lambda _: sleepers.serialize() and sleeping.cancel())
        self.assertRaises(rifd2rme.Cancelled, sleeping.serialize)
        self.assertEqual(sleepers.serialize(), "")


if __name__ == "__main__":
    unittest.main()
