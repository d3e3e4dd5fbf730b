"""The course's notebooks run, the manual's Python is true, and results display with their text as text."""

import base64
import doctest
import html.parser
import os
import re
import subprocess
import sys
import unittest
from pathlib import Path

import nbclient
import nbformat
import polars
from rifd2rme import Mapping
from support import ROOT, InSamples

MARKUP = '<img src=x>"] $a$ \\N &amp;'


class Page(html.parser.HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.text, self.images = "", []
        self.feed(markup)

    def handle_data(self, data):
        self.text += data

    def handle_starttag(self, tag, attributes):
        if tag == "img":
            self.images.append(dict(attributes)["src"])


class Notebooks(InSamples):
    def execute(self, cells):
        """Gives the outputs. The kernel's sockets and its temporary files are in this test's folder."""
        notebook = nbformat.v4.new_notebook(cells=cells)
        client = nbclient.NotebookClient(notebook, kernel_name="python3", timeout=120)
        client.km = client.create_kernel_manager()
        client.km.transport, client.km.ip = "ipc", str(Path("kernel").absolute())
        client.execute(env=os.environ | {"TMPDIR": os.getcwd(), "IPYTHONDIR": os.getcwd()}, cleanup_kc=True)
        return [output for cell in notebook.cells for output in cell.get("outputs", [])]

    def test_the_course_is_current_and_runs(self):
        subprocess.run([sys.executable, ROOT / "python/make_notebooks.py", "--check"], check=True)
        lessons = [nbformat.read(file, 4) for file in sorted(Path("../notebooks").glob("*.ipynb"))]
        self.assertEqual(len(lessons), 8)
        for lesson in lessons:
            nbformat.validate(lesson)
        # One kernel serves all, since each lesson starts in a fresh copy of the samples.
        cells = [nbformat.v4.new_code_cell(cell.source) for lesson in lessons for cell in lesson.cells if cell.cell_type == "code"]
        shown = "\n".join(output.get("text") or output["data"]["text/plain"] for output in self.execute(cells))
        for expected in ["template: <book/{id}> dc:title {title}", "the graphs are the same", "Herbert%20Wells", "is in both classes"]:
            self.assertIn(expected, shown)

    def test_the_magic_maps_frames_and_keeps_the_mapping(self):
        sources = [
            "%load_ext rifd2rme\nimport polars\npeople = polars.DataFrame({'id': [7]})",
            "%%rifd2rme --tables people --name mine\nmappings:\n  m: {sources: [{table: people}], s: 'urn:$(id)', po: [[a, urn:C]]}",
            "len(mine.graph())",
        ]
        preview, count = self.execute([nbformat.v4.new_code_cell(source) for source in sources])
        self.assertEqual((preview["data"]["text/plain"], count["data"]["text/plain"]), ("<urn:7> rdf:type <urn:C> .", "1"))
        self.assertEqual(len(Page(preview["data"]["text/html"]).images), 1)

    def test_text_stays_text(self):
        mapping = Mapping("direct", tables={"t": polars.DataFrame({MARKUP: [MARKUP]})})
        statement = next(one for one in mapping.statements() if "img" in one.object.value)
        results = [mapping.explain(statement), mapping.diff("Document()"), mapping.coverage(), mapping.preview(), mapping.delta("state")]
        pages = [result._repr_html_() for result in results] + [mapping.query("SELECT * { ?s ?p ?o }")._repr_mimebundle_()["text/html"]]
        for page in pages:
            self.assertIn("<img src=x>", Page(page).text)
            self.assertNotIn("x", Page(page).images)
            self.assertNotIn("$a$", page)
        for result in [mapping.schema(), mapping.preview()]:
            [image] = Page(result._repr_html_()).images
            self.assertRegex(Page(base64.b64decode(image.partition(",")[2]).decode()).text, r'<img src=x>\\?"\] \$a\$ \\+N &amp;')

    def test_the_manual(self):
        for page in [ROOT / "docs/python.md", ROOT / "README.md"]:
            examples = "\n".join(re.findall(r"^```pycon\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL))
            os.chdir(Path.cwd().parent.parent if page.name == "README.md" else ".")
            outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, page.name, None, 0))
            self.assertEqual((outcome.failed, outcome.attempted > 0), (0, True))


if __name__ == "__main__":
    unittest.main()
