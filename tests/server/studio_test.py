"""The studio: its page in headless Chromium, and its guards."""

import json
import shutil
import sqlite3
import tempfile
import unittest
from pathlib import Path

from browser import start_browser
from running import SAMPLES, Server
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

EDITOR = "document.querySelector('#editor .CodeMirror').CodeMirror"
LOOP = """Document(Prefix(func <http://www.w3.org/2007/rif-builtin-function#>) Group(_n(0)
  (* <urn:x:count> *) Forall ?n (If _n(?n) Then _n(External(func:numeric-add(?n 1))))))"""
ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n;"


class StudioTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(SAMPLES / "university", self.folder, dirs_exist_ok=True)

    def start(self, *words):
        self.studio = Server(self.folder, *words, command="studio")
        self.addCleanup(self.studio.stop)
        self.token = self.studio.url.split("=")[1]


class Page(StudioTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = start_browser()
        cls.addClassCleanup(cls.browser.quit)
        cls.browser.set_window_size(1366, 900)

    def open(self, *words):
        self.start(*words)
        self.browser.get(self.studio.url)
        self.settle()

    def tearDown(self):
        self.assertEqual([entry for entry in self.browser.get_log("browser") if entry["source"] != "network"], [])

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)"
        return self.browser.execute_script(script, selector)

    def wait_for(self, selector, text=""):
        """Gives the first element that holds the text."""
        script = "return [...document.querySelectorAll(arguments[0])].find(node => node.textContent.includes(arguments[1]))"
        return WebDriverWait(self.browser, 60, 0.03).until(lambda browser: browser.execute_script(script, selector, text),
                                                           f"no {selector} with {text}")

    def click(self, selector, text=""):
        self.wait_for(selector, text).click()

    def settle(self):
        WebDriverWait(self.browser, 60, 0.03).until(lambda _: "…" not in self.texts("#status")[0])
        return self.texts("#status")[0]

    def press(self, *keys, holding=None):
        actions = ActionChains(self.browser)
        (actions.key_down(holding).send_keys(*keys).key_up(holding) if holding else actions.send_keys(*keys)).perform()

    def type_over(self, old, new):
        self.browser.execute_script(f"""const editor = {EDITOR}, at = editor.getValue().lastIndexOf(arguments[0]);
            editor.focus(); editor.setSelection(editor.posFromIndex(at), editor.posFromIndex(at + arguments[0].length))""", old)
        self.press(new)
        self.wait_for("#status", "Working")
        return self.settle()

    def replace_all(self, text):
        self.browser.execute_script(f"{EDITOR}.setValue(arguments[0])", text)
        return self.settle()

    def text(self):
        return self.browser.execute_script(f"return {EDITOR}.getValue()")

    def test_an_edit_changes_the_rdf_and_only_saving_changes_the_file(self):
        file = self.folder / "university.rif"
        before = file.read_text()
        self.open("university.rif")
        self.type_over(">Professor<", ">Lecturer<")
        self.assertEqual(self.texts("#rdf .came"), ["<teacher/teacherNo=102> rdf:type uni:Professor ."])
        self.assertEqual(self.texts("#rdf .went"), ["<teacher/teacherNo=101> rdf:type uni:Professor ."])
        self.assertEqual(file.read_text(), before)
        self.press("s", holding=Keys.CONTROL)
        self.wait_for("#saved", "Saved")
        self.assertEqual(file.read_text(), before.replace(">Professor<", ">Lecturer<"))

    def test_a_triple_shows_its_row_and_its_rule(self):
        self.open("university.rif")
        self.click("#rdf [role=option]", 'rdfs:label "Piet"')
        self.wait_for("#why [data-kind=firing]", "rule labels")
        self.assertIn('"piet@example.com"', self.texts("#why [data-kind=row] td"))
        self.assertIn("col(teacherName teacher VARCHAR )", self.texts('#why [data-kind="schema fact"] code'))
        self.wait_for(".visited-line")

    def test_a_derived_triple_shows_its_proof_and_an_ontology_can_be_edited(self):
        shutil.copytree(SAMPLES / "company", self.folder, dirs_exist_ok=True)
        self.open("insights.rifps", "--ontology", "ontology.ttl")
        self.click("#rdf [role=option]", "firm:staff3 firm:under firm:staff1")
        self.wait_for("#why [data-kind=row] td", "Omar")
        self.click("#rdf [role=option]", "firm:staff2 rdf:type firm:Manager")
        self.wait_for("#why [data-kind=axiom]", "rdfs:range")
        self.click("#documents button", "ontology.ttl")
        self.settle()
        self.type_over("firm:Manager", "firm:Chief")
        self.assertIn("firm:staff2 rdf:type firm:Chief .", self.texts("#rdf .came"))

    def test_an_error_is_on_its_line_in_either_syntax(self):
        self.open("university.rif")
        for old, new in [("<Var>node</Var>", "<Var>node</Vat>"), ("Then", "Than")]:
            text = self.text()
            line = text[:text.rindex(old)].count("\n") + 1
            self.assertEqual(self.type_over(old, new), "1 error")
            self.assertEqual(self.texts("#problems .place"), [f"university.rif:{line}"])
            self.assertEqual(self.browser.execute_script(f"return {EDITOR}.lineInfo({line - 1}).bgClass"), "error-line")
            self.wait_for(".remark.error")
            self.assertIn("triples", self.type_over(new, old))
            self.assertEqual(self.texts(".remark, .came, .went"), [])
            self.click("#as-presentation")
            self.wait_for(".cm-keyword", "Forall")
            self.settle()

    def test_the_syntax_switches_back_as_it_was_and_a_file_keeps_its_own(self):
        self.open("university.rif")
        xml = self.text()
        for button in ["#as-presentation", "#as-xml", "#as-presentation"]:
            self.click(button)
            self.wait_for(button + "[aria-pressed=true]")
            self.assertEqual(self.text() == xml, button == "#as-xml")
        self.settle()
        self.type_over('"Name"', '"title"')
        self.click("#save")
        self.wait_for("#saved", "Saved")
        self.assertRegex((self.folder / "university.rif").read_text(), r"(?s)^<\?xml.*>title</Const>")

    def test_a_loop_and_bad_scripts_leave_it_alive(self):
        self.open("direct", "--db", "university.sql", "--timeout", "3s", "--max-firings", "2000")
        rules, whole = self.text(), self.settle()
        self.replace_all(LOOP)
        self.wait_for("#problems", "rule count fired")
        self.click("#firings-tab")
        self.wait_for("#cycle-count", "1 of the first 1000 of 2,000 firings")
        self.replace_all(rules)
        self.click("#documents button", "university.sql")
        script = self.text()
        for bad, message in [("CREATE TABEL t (a);", "syntax error"), (ENDLESS, "stopped after 3 s"),
                             ("ATTACH 'other.db' AS other;", "cannot read or write files")]:
            self.assertEqual(self.replace_all(bad), "1 error")
            self.wait_for("#problems", message)
        self.assertEqual(self.replace_all(script), whole)

    def test_every_stage_by_keyboard(self):
        self.open()
        self.press("1", holding=Keys.ALT)
        self.wait_for("#schema svg", "courseTeaching")
        self.press(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
        self.wait_for("#facts:not([hidden])", "table(course )")
        self.press(Keys.ARROW_RIGHT, Keys.TAB, Keys.TAB, Keys.TAB, Keys.ENTER)
        self.wait_for("#firings [data-kind=firing]", "2 of rule row-iri")
        self.wait_for('#firings [data-kind="won by"]', "least values")
        self.press("4", holding=Keys.ALT)
        self.press(Keys.TAB, Keys.TAB, Keys.TAB, Keys.TAB, Keys.ARROW_DOWN, Keys.ENTER)
        self.wait_for("#why", "row-blank-node never fired")
        self.press("5", holding=Keys.ALT)
        self.wait_for("#sql:not([hidden])", 'FROM "course" t0')
        self.press("6", holding=Keys.ALT)
        self.press(Keys.TAB, Keys.TAB, Keys.TAB, "Databases", Keys.TAB, Keys.ENTER)
        self.wait_for("#why:not([hidden]) [data-kind=triple]", "literal-triple")
        self.press(Keys.ESCAPE)
        self.wait_for("#why[hidden]")
        self.press("7", holding=Keys.ALT)
        self.browser.execute_script("arguments[0].focus()", self.wait_for("#graph .edge[tabindex]", "rdf:type"))
        self.press(Keys.ENTER)
        self.wait_for("#why:not([hidden])", "type-triple")

    def put_cursor_after(self, text):
        self.browser.execute_script(f"""const editor = {EDITOR}; editor.focus();
            editor.setCursor(editor.posFromIndex(editor.getValue().indexOf(arguments[0]) + arguments[0].length))""", text)

    def test_a_rule_and_a_triple_mark_what_belongs_to_them(self):
        self.open("university.rif")
        self.assertIn("A rule about the schema", self.browser.execute_script(
            f"const editor = {EDITOR}; return editor.getLine(editor.lineAtHeight(editor.getScrollInfo().top + 5, 'local'))"))
        self.put_cursor_after(">jobTitle")
        self.assertEqual(self.texts("#executable .linked"),
                         ['<teacher/teacherNo={teacherNo}> rdf:type uni:Professor from teacher where {jobTitle} = "Professor"'])
        self.assertEqual(self.texts("#rdf .linked"), ["<teacher/teacherNo=101> rdf:type uni:Professor ."])
        self.assertEqual({'FROM "teacher"' in query for query in self.texts("#sql .linked")}, {True})
        self.click("#its-firing")
        self.wait_for("#firings:not([hidden]) [data-kind=firing]", "professors")
        self.click("#derived-tab")
        self.wait_for("#derived", "class(teacher )")
        self.click("#rows-tab")
        self.click("#rdf [role=option]", 'rdfs:label "Piet"')
        self.wait_for("#rows .used", "Piet")
        self.assertEqual(self.texts("#rows .used"), ["102", '"Piet"'])
        self.assertEqual(self.texts("#executable .linked"), ["<teacher/teacherNo={teacherNo}> rdfs:label {teacherName} from teacher"])
        self.assertFalse(self.wait_for("#why [data-kind=firing]").is_displayed())

    def test_a_lesson_is_solved_with_completion_and_asked_by_sparql(self):
        self.open("university.rif")
        Select(self.browser.find_element(By.ID, "samples")).select_by_value("Lesson 5: R2RML")
        self.wait_for("#lesson:not([hidden]) h2", "5. R2RML")
        self.settle()
        self.click("#rdf [role=option]", '"Frankenstein"')
        self.wait_for("#why", "triples map books")
        self.assertIn('rr:column "title"', self.browser.execute_script(
            "return document.querySelector('.visited-line').parentElement.textContent"))
        self.click("#compare-tab")
        self.wait_for("#compare h2", "schema:author: +0 −2")
        self.put_cursor_after('"title" ] ]')
        self.press("; rr:predicateO")
        self.wait_for(".CodeMirror-hint", "rr:predicateObjectMap")
        self.press(Keys.ENTER, ' [ rr:predicate my:year; rr:objectMap [ rr:column "ye')
        WebDriverWait(self.browser, 60, 0.03).until(lambda _: self.texts(".CodeMirror-hint") == ["year"])
        self.press(Keys.ENTER, '" ] ]')
        self.assertIn("12 triples", self.settle())
        self.click("#sparql-tab")
        self.wait_for("#sparql td", "schema:Book")
        for query, selector, shown in [("SELECT (MAX(?y) AS ?last) { ?b my:year ?y }", "td", "1895"), ("SELECT {", ".error", "Line 1")]:
            self.browser.execute_script("document.querySelector('#sparql .CodeMirror').CodeMirror.setValue(arguments[0])", query)
            self.click("#ask")
            self.wait_for("#sparql " + selector, shown)

    def test_find_folding_and_one_syntax_for_all_files(self):
        self.open("university.rif")
        self.click("#find")
        self.press("jobTitle", Keys.ENTER, Keys.ESCAPE)
        self.assertEqual(self.browser.execute_script(f"return {EDITOR}.getSelection()"), "jobTitle")
        self.put_cursor_after("<sentence><Forall>")
        self.press(".", holding=Keys.CONTROL)
        self.wait_for(".CodeMirror-foldmarker")
        self.type_over("<if>", "<!-- Why not? --><if>")
        self.click("#as-presentation")
        self.wait_for(".cm-keyword", "Forall")
        self.settle()
        self.assertIn("/* Why not? */", self.text())
        self.put_cursor_after("External(ex:d")
        self.press(" ", holding=Keys.CONTROL)
        self.wait_for(".CodeMirror-hint", "ex:datatype_p")
        self.press(Keys.ESCAPE)
        self.click("#documents button", "augmented.rif")
        self.assertIn("(* this:rule1 *)", self.text())

    def test_a_diagram_zooms_and_a_larger_window_shows_more(self):
        self.open("university.rif")
        self.click("#schema-tab")
        widths = [self.wait_for("#schema svg").size["width"]]
        for button in ["+", "Fit"]:
            self.click("#schema button", button)
            widths.append(self.wait_for("#schema svg").size["width"])
        self.assertGreater(widths[1], 1.2 * widths[0])
        self.assertLess(widths[2], self.wait_for("#schema .body").size["width"])
        def lines():
            return self.wait_for("#rdf .body").size["height"] / self.wait_for("#rdf .predicate").size["height"]
        before = lines()
        self.click("#output .enlarge")
        self.assertGreater(lines(), 2 * before)
        self.click("#output .enlarge")
        self.addCleanup(self.browser.set_window_size, 1366, 900)
        self.browser.set_window_size(1920, 1080)
        self.assertGreater(lines(), 2 * before)

    def test_two_rule_bases_are_compared(self):
        self.open("university.rif")
        self.click("#compare-tab")
        self.wait_for("#compare .came", "uni:Professor")
        self.click("#compare .went", "#ref-supervisor")
        self.wait_for("#why", "reference-triple")
        Select(self.browser.find_element(By.ID, "rival")).select_by_value("augmented")
        self.wait_for("#difference", "− 0 only there")

    def test_a_large_database_is_previewed_and_its_text_stays_text(self):
        markup = '<img src=x>"] \\N &amp;'
        with sqlite3.connect(self.folder / "large.db") as database:
            database.execute('CREATE TABLE "<b>&" (id INTEGER PRIMARY KEY, "<i>" TEXT)')
            database.executemany('INSERT INTO "<b>&" VALUES (?, ?)', ((number, markup) for number in range(5000)))
        database.close()
        self.open("direct", "--db", "large.db", "--rows", "7")
        self.assertIn("only the first 7 rows", self.texts("#output .notice")[0])
        self.assertEqual(len(self.texts("#rdf [role=option]")), 21)
        self.click("#rdf [role=option]", "img")
        self.wait_for("#why td", json.dumps(markup))
        self.click("#schema-tab")
        self.wait_for("#schema svg text", "<b>&")
        self.click("#graph-tab")
        self.wait_for("#graph svg text", json.dumps(markup))
        self.assertEqual(self.texts("img, i"), [])


class Guards(StudioTest):
    def work(self, **request):
        status, _, text = self.studio.request(f"/work?token={self.token}", "POST", json.dumps(request))
        self.assertEqual(status, 200, text)
        return json.loads(text)

    def save(self, name, text, original):
        return [problem["message"] for problem in self.work(action="save", name=name, text=text, twin=text, original=original)["problems"]]

    def test_only_its_own_page_with_its_token_is_answered(self):
        self.start("university.rif")
        for path, method in [("/", "GET"), ("/studio.js", "GET"), ("/work", "POST"), ("/draw", "POST")]:
            body = {"/work": '{"action": "open"}', "/draw": "digraph {}"}.get(path)
            own = f"{path}?token={self.token}"
            self.assertEqual(self.studio.request(own, method, body, Origin="http://" + self.studio.address)[0], 200)
            for target, fields in [(path, {}), (own[:-1], {}), (f"{path}?token={'0' * 32}", {}), (own, {"Origin": "null"}),
                                   (own, {"Origin": "http://127.0.0.1:1"}), (own, {"Host": "example.com"})]:
                self.assertEqual(self.studio.request(target, method, body, **fields)[0], 403, (target, fields))

    def test_an_edit_reads_only_the_files_that_the_command_line_led_to(self):
        mapping = "mappings:\n  m: {sources: [[own.csv~csv]], s: 'urn:$(a)', po: [[a, urn:C]]}\n"
        for name, text in [("m.yml", mapping), ("own.csv", "a\n1\n"), ("other.csv", "a\n2\n"), ("offered.csv", "a\n3\n")]:
            (self.folder / name).write_text(text)
        self.start("m.yml", "--may-read", "offered.csv")
        own, offered, other = (self.work(action="run", drafts={"m.yml": mapping.replace("own", name)})
                               for name in ["own", "offered", "other"])
        self.assertIn("<urn:1>", own["preview"]["triples"][0])
        self.assertIn("<urn:3>", offered["preview"]["triples"][0])
        self.assertNotIn("preview", other)
        self.assertIn("other.csv is not read", other["problems"][0]["message"])

    def test_each_sample_of_the_menu_runs_and_none_can_be_saved(self):
        self.start("university.rif")
        for title in self.work(action="open")["samples"]:
            answer = self.work(action="run", sample=title)
            self.assertTrue(answer["preview"]["triples"], title)
            self.assertEqual({document["isFile"] for document in answer["documents"]}, {False})

    def test_saving_loses_nothing(self):
        self.start("university.rif")
        (self.folder / "other.txt").write_text("mine")
        self.assertEqual(self.save("other.txt", "gone", "mine"), ["other.txt is no file of the saved mapping"])
        self.assertEqual(self.save("university.sql", "gone", "older"), ["university.sql was changed by another program"])
        self.assertEqual((self.folder / "other.txt").read_text(), "mine")
        self.assertEqual((self.folder / "university.sql").read_bytes(), (SAMPLES / "university/university.sql").read_bytes())

    def test_a_saved_file_keeps_its_encoding_and_line_ends(self):
        file = self.folder / "university.rif"
        text = file.read_text()
        self.start("university.rif")
        for codec, declared in [("utf-16", "UTF-16"), ("utf-8-sig", "UTF-8"), ("latin-1", "ISO-8859-1")]:
            old = text.replace("UTF-8", declared)
            file.write_bytes(old.replace("\n", "\r\n").encode(codec))
            new = old.replace("Professor", "Professé")
            self.assertEqual(self.save(file.name, new, old), [])
            self.assertEqual(file.read_bytes(), new.replace("\n", "\r\n").encode(codec))
        self.assertEqual(self.save(file.name, new.replace("é", "教"), new),
                         ["the text has a character that ISO-8859-1 lacks"])


if __name__ == "__main__":
    unittest.main()
