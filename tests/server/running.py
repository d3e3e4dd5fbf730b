"""Starts `rifd2rme serve` or `studio` in a temporary folder, and talks to it."""

import http.client
import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
import unittest
import urllib.parse
from pathlib import Path

PROGRAM = os.environ["RIFD2RME_PROGRAM"]
SAMPLES = Path(__file__).resolve().parents[2] / "samples"


class Server:
    def __init__(self, folder, *words, command="serve"):
        self.log = tempfile.TemporaryFile("w+")  # noqa: SIM115  # It lives as long as the server.
        line = [PROGRAM, command, "--port", "0", *words]
        self.process = subprocess.Popen(line, cwd=folder, stdout=subprocess.PIPE, stderr=self.log, text=True)
        line = self.process.stdout.readline()
        assert line.startswith(("listening on http://127.0.0.1:", "open http://127.0.0.1:")), self.errors()
        self.url = line.split()[-1]
        self.address = urllib.parse.urlsplit(self.url).netloc

    def errors(self):
        return os.pread(self.log.fileno(), 1 << 20, 0).decode()

    def request(self, path, method="GET", body=None, **fields):
        """Gives the status, the media type and the text."""
        connection = http.client.HTTPConnection(self.address, timeout=60)
        try:
            connection.request(method, path, body, {name.replace("_", "-"): value for name, value in fields.items()})
            response = connection.getresponse()
            return response.status, response.getheader("Content-Type", "").split(";")[0], response.read().decode()
        finally:
            connection.close()

    def ask(self, query, more="", **fields):
        return self.request("/sparql?query=" + urllib.parse.quote(query) + more, **fields)

    def rows(self, query, more=""):
        status, _, text = self.ask(query, more)
        assert status == 200, text
        result = json.loads(text)
        return [[row[name]["value"] for name in result["head"]["vars"]] for row in result["results"]["bindings"]]

    def stop(self):
        if self.process.returncode is None:
            self.process.terminate()
            self.process.communicate(timeout=60)
            assert self.process.returncode == 0, self.errors()
            self.log.close()


class ServerTest(unittest.TestCase):
    """Each test has the towns sample, with its database in `towns.db`."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copy(SAMPLES / "towns" / "towns.xml", self.folder)
        self.database = sqlite3.connect(self.folder / "towns.db", isolation_level=None, timeout=60)
        self.addCleanup(self.database.close)
        self.database.executescript((SAMPLES / "towns" / "towns.sql").read_text("utf-8"))

    def serve(self, *words, mapping=("towns.xml", "--db", "towns.db")):
        server = Server(self.folder, *mapping, *words)
        self.addCleanup(server.stop)
        return server
