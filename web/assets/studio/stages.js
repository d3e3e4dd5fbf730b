// The tabs beside the editor, one for each stage from the schema to the RDF. They are in two panes, so
// that a rule, what it becomes and its triples show at once.

/**
 * For each tab, its title, the part of an answer that it shows, and its digit with Alt.
 * @type {Record<string, [string, keyof Answer, string]>}
 */
const stageTabs = {
  lesson: ["Lesson", "problems", ""], schema: ["Schema", "schema", "1"], rows: ["Rows", "schema", "0"], facts: ["Facts", "facts", "2"],
  firings: ["Firings", "cycles", "3"], derived: ["Derived", "derived", ""], rules: ["Rules", "rules", "4"], sql: ["SQL", "queries", "5"],
  rdf: ["RDF", "preview", "6"], graph: ["Graph", "preview", "7"], compare: ["Compare", "preview", "8"], sparql: ["SPARQL", "rules", "9"],
};

class Stages {
  /** @param {Documents} documents */
  constructor(documents) {
    this.documents = documents;
    this.names = new Names();
    this.rowView = new RowView(documents);
    this.why = new Why(documents, (rows) => this.rowView.mark(rows));
    /** @param {number[]} numbers */
    const chooseRules = (numbers) => [this.ruleView, this.tripleView].forEach((view) => view.link(new Set(numbers)));
    /** @type {RuleView} */
    this.ruleView = new RuleView(documents, this.why, chooseRules, (firing) => {
      this.open("firings");
      this.cycle.focus();
      this.stepTo(firing);
    });
    /** @type {TripleView} */
    this.tripleView = new TripleView(this.names, this.why, chooseRules);
    this.graphView = new GraphView(this.tripleView);
    this.sparqlView = new SparqlView(documents, this.tripleView);
    this.schemaDiagram = new Diagram("schema");
    /**
     * The newest of each part. One that an error has held back is older than the text.
     * @type {Answer}
     */
    this.known = { problems: [] };
    this.cycle = part("#cycle", HTMLInputElement);
    this.addTabs();
    this.cycle.addEventListener("input", () => this.stepTo(this.cycle.valueAsNumber));
    part("#earlier").addEventListener("click", () => this.stepTo(this.cycle.valueAsNumber - 1));
    part("#later").addEventListener("click", () => this.stepTo(this.cycle.valueAsNumber + 1));
    for (const name of ["facts", "derived"]) part(`#${name} input`).addEventListener("input", () => this.show(name));
    part("#rival").addEventListener("change", () => this.show("compare"));
    this.open("rules");
    this.open("rdf");
  }

  addTabs() {
    for (const [name, [title, , digit]] of Object.entries(stageTabs)) {
      const tab = choice("tab", () => this.open(name), title);
      tab.id = `${name}-tab`;
      tab.hidden = name === "lesson";
      tab.setAttribute("aria-controls", name);
      if (digit !== "") tab.setAttribute("aria-keyshortcuts", tab.title = `Alt+${digit}`);
      part(`#${this.paneOf(name)} [role=tablist]`).append(tab);
    }
    for (const pane of ["stages", "output"]) {
      part(`#${pane} .enlarge`).addEventListener("click", () => this.enlarge(part("main").dataset.large === pane ? "" : pane));
    }
  }

  /** @param {string} name */
  paneOf(name) {
    return part(`#${name}`).parentElement?.id ?? "";
  }

  /** @param {string} large The pane that takes the room of both, or none. */
  enlarge(large) {
    part("main").dataset.large = large;
    for (const pane of ["stages", "output"]) part(`#${pane} .enlarge`).setAttribute("aria-pressed", String(pane === large));
  }

  /** @param {string} name */
  open(name) {
    const pane = this.paneOf(name);
    if (part("main").dataset.large !== pane) this.enlarge("");
    choose(part(`#${name}-tab`));
    for (const other of Object.keys(stageTabs)) {
      if (this.paneOf(other) === pane) part(`#${other}`).hidden = other !== name;
    }
    this.show(name);
  }

  /** @param {Answer} answer */
  update(answer) {
    this.known = { ...this.known, ...answer };
    this.names.base = this.known.base ?? "";
    this.names.prefixes = this.known.prefixes ?? {};
    this.documents.completion.tables = this.known.schema ?? [];
    this.documents.completion.vocabulary = this.known.vocabulary ?? [];
    for (const [name, [, shown]] of Object.entries(stageTabs))
      part(`#${name}`).classList.toggle("stale", answer[shown] === undefined);
    this.rowView.update(this.known.schema ?? []);
    this.ruleView.update(this.known);
    if (answer.preview !== undefined) {
      this.tripleView.update(answer.preview);
      this.why.refresh();
    }
    for (const name of Object.keys(stageTabs)) {
      if (!part(`#${name}`).hidden) this.show(name);
    }
  }

  /** @param {string} name */
  show(name) {
    const isStale = part(`#${name}`).classList.contains("stale");
    const cut = stageTabs[name][1] === "preview" ? this.known.preview?.cut ?? "" : "";
    const notice = part(`#${this.paneOf(name)} .notice`);
    notice.textContent = isStale ? "An error stops the work before this stage. What is here is from before it." : cut;
    notice.hidden = notice.textContent === "";
    switch (name) {
      case "schema": return drawSchema(this.schemaDiagram, this.known.schema ?? []);
      case "rows": return this.rowView.show();
      case "facts": case "derived": return this.showFacts(name);
      case "firings": return this.showCycle();
      case "rules": case "sql": return this.ruleView.link(this.ruleView.chosen);
      case "rdf": return reveal(document.querySelector("#rdf .linked"));
      case "graph": return this.graphView.show();
      case "compare": return this.tripleView.compare(this.documents);
      case "sparql": return this.sparqlView.show();
    }
  }

  /** @param {"facts" | "derived"} name */
  showFacts(name) {
    const wanted = part(`#${name} input`, HTMLInputElement).value.toLowerCase();
    part(`#${name} .body`).textContent = (this.known[name] ?? []).filter((fact) => fact.toLowerCase().includes(wanted)).join("\n");
  }

  /** The firing and what it did come first, and the conflict set, which may be long, last. */
  showCycle() {
    const { cycles = [], firings = 0, printed = [] } = this.known;
    this.cycle.max = String(Math.max(cycles.length, 1));
    const number = this.cycle.valueAsNumber;
    part("#cycle-count").textContent = firings === 0 ? "No rule fired"
      : `${number} of ${cycles.length < firings ? `the first ${cycles.length} of ` : ""}${countOf(firings, "firing")}`;
    const [conflicts, reason, ...deeds] = cycles[number - 1]?.children ?? [];
    part("#firings .body").replaceChildren(
      ...[...deeds, reason, conflicts].filter(Boolean).map((step) => reasonTree(step, this.documents)),
      ...(printed.length > 0 ? [make("h2", {}, "Printed by act:print"), make("pre", {}, printed.join("\n"))] : []));
    return deeds[0];
  }

  /** @param {number} number */
  stepTo(number) {
    this.cycle.max = String(Math.max(this.known.cycles?.length ?? 1, 1));
    this.cycle.valueAsNumber = number;
    const firing = this.showCycle();
    if (firing !== undefined) this.documents.visit(firing);
  }
}
