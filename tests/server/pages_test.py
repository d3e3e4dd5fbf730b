"""The query page and the pages of resources, in headless Chromium."""

import unittest

from browser import start_browser
from running import ServerTest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

MARKUP = "</td></textarea><script>document.title = 'ran'</script><img src=x>"


class Pages(ServerTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = start_browser()
        cls.addClassCleanup(cls.browser.quit)

    def find(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def table(self, name):
        return [[cell.text for cell in row.find_elements(By.TAG_NAME, "td")] for row in self.find(f"#{name} tbody tr")]

    def follow(self, act):
        self.browser.execute_script("window.isOld = true")
        act()
        is_new = "return !window.isOld && document.readyState == 'complete'"
        WebDriverWait(self.browser, 30, 0.05).until(lambda browser: browser.execute_script(is_new))

    def type_query(self, text):
        typing = webdriver.ActionChains(self.browser).click(self.find(".CodeMirror")[0])
        typing.key_down(Keys.CONTROL).send_keys("a").key_up(Keys.CONTROL).send_keys(text).perform()

    def run_query(self, text):
        self.type_query(text)
        self.follow(webdriver.ActionChains(self.browser).key_down(Keys.CONTROL).send_keys(Keys.ENTER).key_up(Keys.CONTROL).perform)

    def query(self):
        return self.browser.execute_script("return document.querySelector('.CodeMirror').CodeMirror.getValue()")

    def test_from_an_example_to_a_resource_and_on(self):
        server = self.serve()
        self.browser.get(server.url)
        self.follow(self.browser.find_element(By.LINK_TEXT, "Person").click)
        self.assertIn("?resource a :Person", self.query())
        self.assertEqual(len(self.table("result")), 3)
        self.follow(self.browser.find_element(By.LINK_TEXT, "Town:2").click)
        self.assertEqual(self.find("h1")[0].text, "Vigo")
        self.assertEqual(self.find("#iri")[0].text, "http://www.example.com/Town/2")
        self.assertIn([":countryOf", "Spain"], self.table("properties"))
        self.assertEqual(self.table("references"), [["Person:3", ":isFrom"]])
        loaded = self.browser.execute_script("return performance.getEntriesByType('resource').map(entry => entry.name)")
        self.assertIn(server.url + "rifd2rme.css", loaded)
        self.assertTrue(all(address.startswith(server.url) for address in loaded), loaded)

    def test_every_example_has_rows(self):
        self.browser.get(self.serve().url)
        self.follow(self.find("button")[0].click)
        self.assertTrue(self.find("#result tbody tr"))
        for address in [link.get_attribute("href") for link in self.find("#examples a")]:
            self.browser.get(address)
            self.assertTrue(self.find("#result tbody tr"), address)

    def test_an_error_shows_its_line_and_keeps_the_query(self):
        self.browser.get(self.serve().url)
        self.run_query("SELECT *\n{ ?s ?p }")
        self.assertIn("query:2:9: error", self.find("#error")[0].text)
        self.assertEqual(self.query(), "SELECT *\n{ ?s ?p }")
        self.assertEqual(len(self.find(".CodeMirror-code > :nth-child(2) .faulty")), 1)
        self.assertEqual(self.find(".cm-keyword")[0].text, "SELECT")

    def test_the_table_sorts_by_value_and_the_sql_is_a_click_away(self):
        self.browser.get(self.serve().url)
        self.run_query("SELECT ?n { ?t :townName 'Vigo' VALUES ?n { 10 9 100 } }")
        self.assertRegex(self.find("#time")[0].text, r"^\d+\.\d+ s$")
        for expected in (["9", "10", "100"], ["100", "10", "9"]):
            self.find("#result th button")[0].click()
            self.assertEqual([row[0].split()[0] for row in self.table("result")], expected)
        self.assertNotIn("FROM", self.find("#sql")[0].text)
        self.find("#sql summary")[0].click()
        self.assertIn('FROM "Town"', self.find("#sql")[0].text)

    def test_completion_offers_the_mapping(self):
        self.browser.get(self.serve().url)
        def hints():
            return self.browser.execute_script("return [...document.querySelectorAll('.CodeMirror-hint')].map(hint => hint.textContent)")
        self.type_query("SELECT * { ?t a :")
        self.assertIn(":Town", hints())
        self.assertNotIn(":townName", hints())
        webdriver.ActionChains(self.browser).send_keys(Keys.ESCAPE, "Town ; :townN").perform()
        WebDriverWait(self.browser, 30, 0.05).until(lambda _: hints() == [":townName"])
        webdriver.ActionChains(self.browser).send_keys(Keys.ENTER).perform()
        self.assertEqual(self.query(), "SELECT * { ?t a :Town ; :townName")

    def test_markup_stays_text(self):
        self.database.execute("UPDATE Town SET name = ? WHERE id = 1", (MARKUP,))
        self.browser.get(self.serve().url)
        query = f'SELECT ?t ?n (IRI("javascript:alert(1)") AS ?i) {{ ?t :townName ?n FILTER (?n = "{MARKUP}") }}'
        self.run_query(query)
        self.assertEqual(self.table("result")[0][1], MARKUP)
        self.assertEqual(self.query(), query)
        self.assertEqual(self.find("script:not([src]), img, a[href^=javascript]"), [])
        self.follow(self.find("#result a")[0].click)
        self.assertIn([":townName", MARKUP], self.table("properties"))
        self.assertEqual(self.find("script, img"), [])


if __name__ == "__main__":
    unittest.main()
