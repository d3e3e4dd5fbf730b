// Asks SPARQL of the mapping as it stands in the editor, on all rows of the database.

class SparqlView {
  /** @param {Documents} documents @param {TripleView} view */
  constructor(documents, view) {
    this.documents = documents;
    this.view = view;
    this.editor = CodeMirror.fromTextArea(part("#sparql textarea", HTMLTextAreaElement), {
      mode: "sparql", lineNumbers: false, lineWrapping: true, matchBrackets: true, screenReaderLabel: "A SPARQL query",
      extraKeys: { Tab: false, "Shift-Tab": false, "Ctrl-Enter": () => this.ask(), "Cmd-Enter": () => this.ask(),
                   "Ctrl-Space": () => this.editor.showHint({ hint: completer(this.vocabulary()), completeSingle: false }) },
    });
    part("#ask").addEventListener("click", () => this.ask());
  }

  /** The classes and properties of the preview, as `completer` takes them. */
  vocabulary() {
    const { names, triples } = this.view;
    const lines = (triples ?? []).map(termsOf).map(([, predicate, object]) =>
      (predicate.endsWith("syntax-ns#type>") ? `class ${names.short(object)}` : `property ${names.short(predicate)}`));
    return [...new Set(lines)].join("\n");
  }

  show() {
    this.editor.refresh();
    return this.ask();
  }

  async ask() {
    part("#solution-count").textContent = "Working…";
    const answer = await work("query", { query: this.editor.getValue(), drafts: this.documents.drafts() });
    if (answer === null) return;
    const { solutions } = answer;
    const body = part("#sparql .body");
    if (solutions === undefined) {
      const error = answer.problems.find((problem) => problem.severity === "error");
      part("#solution-count").textContent = "";
      return body.replaceChildren(make("p", { class: "error" }, error?.file === "query" ? `Line ${error.line}: ` : "", firstError(answer)));
    }
    const { columns, rows, sql, isAsk, hasMore } = solutions;
    part("#solution-count").textContent = isAsk ? "" : `${hasMore ? "The first " : ""}${countOf(rows.length, "solution")}`;
    body.replaceChildren(
      isAsk ? make("p", {}, String(rows.length > 0))
            : tableOf(columns, rows.map((row) => make("tr", {}, ...row.map((term) => make("td", {}, this.view.names.short(term)))))),
      make("details", {}, make("summary", {}, "Its SQL"), make("pre", {}, sql.join(";\n\n"))));
  }
}
