"""Each test runs in its own copy of the samples."""

import contextlib
import os
import sqlite3
import subprocess
import tempfile
import unittest
from pathlib import Path

import rifd2rme

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ["RIFD2RME_PROGRAM"]
ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT {} FROM n"


def command(*words):
    return subprocess.run([PROGRAM, *words], capture_output=True, text=True, check=False).stdout


def execute(database, script):
    with contextlib.closing(sqlite3.connect(database)) as connection:
        connection.executescript(script)


def mapping_of_query(sql):
    return f"mappings:\n  m: {{sources: [{{query: '{sql}'}}], s: 'urn:$(i)', po: [[urn:p, $(i)]]}}"


class InSamples(unittest.TestCase):
    def setUp(self):
        folder = rifd2rme.copy_samples(Path(self.enterContext(tempfile.TemporaryDirectory())) / "samples")
        self.enterContext(contextlib.chdir(folder / "course"))
        execute("library.db", Path("library.sql").read_text())
