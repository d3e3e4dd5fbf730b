"""Long calls leave the interpreter free, and can be stopped."""

import concurrent.futures
import itertools
import signal
import subprocess
import sys
import threading
import unittest
from pathlib import Path

import rifd2rme
from rifd2rme import Mapping
from support import ENDLESS, InSamples, mapping_of_query

BUSY = mapping_of_query(ENDLESS.format("max(i) AS i"))
STREAMING = mapping_of_query(ENDLESS.format("i") + " LIMIT 100000")


class Threads(InSamples):
    def test_cancelling_one_mapping_leaves_the_other_running(self):
        reports = [threading.Event(), threading.Event()]
        mappings = [Mapping(BUSY, db="library.db", progress=lambda _, event=event: event.set()) for event in reports]
        with concurrent.futures.ThreadPoolExecutor() as pool:
            runs = [pool.submit(mapping.write, f"{number}.nt") for number, mapping in enumerate(mappings)]
            for mapping in mappings:
                self.addCleanup(mapping.cancel)
            self.assertTrue(all(event.wait(60) for event in reports))
            mappings[0].cancel()
            self.assertIsInstance(runs[0].exception(60), rifd2rme.Cancelled)
            reports[1].clear()
            is_still_running = reports[1].wait(60) and not runs[1].done()
            mappings[1].cancel()
        self.assertTrue(is_still_running)
        self.assertEqual(list(Path().glob("*.nt")), [])
        self.assertIn("triple", mappings[0].show("rules"))

    def test_threads_share_a_mapping(self):
        mapping = Mapping("../university/university.rif")
        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            self.assertEqual(len({frozenset(graph) for graph in pool.map(lambda _: set(mapping.statements()), range(12))}), 1)

    def test_a_graph_is_streamed_and_its_work_ends_with_its_iterator(self):
        mapping = Mapping(STREAMING, db="library.db")
        for stream in [mapping.statements, lambda: iter(mapping.query("SELECT ?s { ?s ?p ?o }"))]:
            items = stream()
            self.assertEqual((len(list(itertools.islice(items, 5000))), threading.active_count()), (5000, 2))
            del items
            self.assertEqual(threading.active_count(), 1)

    def test_ctrl_c_stops_a_call_and_an_open_iterator_does_not_hold_up_the_end(self):
        script = f"""
import rifd2rme
forgotten = rifd2rme.Mapping({STREAMING!r}, db="library.db").statements()
next(forgotten)
try:
    rifd2rme.Mapping({BUSY!r}, db="library.db", progress=lambda _: print("running", flush=True)).write("out.nt")
except KeyboardInterrupt:
    print("stopped")"""
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)) as child:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            output, errors = child.communicate(timeout=60)
        self.assertEqual((output.split()[-1], errors, child.returncode), ("stopped", "", 0))
        self.assertFalse(Path("out.nt").exists())


if __name__ == "__main__":
    unittest.main()
