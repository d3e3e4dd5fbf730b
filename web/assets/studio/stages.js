// The tabs beside the editor, one for each stage from the schema to the RDF.

/**
 * For each tab, its title and the part of an answer that it shows.
 * @type {Record<string, [string, keyof Answer]>}
 */
const stageTabs = {
  schema: ["Schema", "schema"], facts: ["Facts", "facts"], firings: ["Firings", "cycles"], rules: ["Rules", "rules"],
  sql: ["SQL", "sql"], rdf: ["RDF", "preview"], graph: ["Graph", "preview"], compare: ["Compare", "preview"],
};

class Stages {
  /** @param {Documents} documents */
  constructor(documents) {
    this.documents = documents;
    this.names = new Names();
    this.why = new Why(documents, (line) => this.names.shortLine(line));
    this.tripleView = new TripleView(this.names, this.why);
    this.graphView = new GraphView(this.tripleView);
    /**
     * The newest of each part. One that an error has held back is older than the text.
     * @type {Answer}
     */
    this.known = { problems: [] };
    this.current = "rdf";
    this.cycle = part("#cycle", HTMLInputElement);
    Object.entries(stageTabs).forEach(([name, [title]], place) => {
      const tab = choice("tab", () => this.open(name), title);
      tab.id = `${name}-tab`;
      tab.setAttribute("aria-controls", name);
      tab.setAttribute("aria-keyshortcuts", tab.title = `Alt+${place + 1}`);
      part("#stages").append(tab);
    });
    this.cycle.addEventListener("input", () => this.stepTo(this.cycle.valueAsNumber));
    part("#earlier").addEventListener("click", () => this.stepTo(this.cycle.valueAsNumber - 1));
    part("#later").addEventListener("click", () => this.stepTo(this.cycle.valueAsNumber + 1));
    part("#fact-filter").addEventListener("input", () => this.showFacts());
    part("#rival").addEventListener("change", () => this.show());
    this.open("rdf");
  }

  /** @param {string} name */
  open(name) {
    if (name !== this.current) this.why.close();
    this.current = name;
    choose(part(`#${name}-tab`));
    for (const other of Object.keys(stageTabs)) part(`#${other}`).hidden = other !== name;
    this.show();
  }

  /** @param {Answer} answer */
  update(answer) {
    this.known = { ...this.known, ...answer };
    this.names.base = this.known.base ?? "";
    this.names.prefixes = this.known.prefixes ?? {};
    for (const [name, [, shown]] of Object.entries(stageTabs))
      part(`#${name}`).classList.toggle("stale", answer[shown] === undefined);
    if (answer.preview !== undefined) {
      this.tripleView.update(answer.preview.triples);
      this.why.refresh();
    }
    this.show();
  }

  show() {
    const isStale = part(`#${this.current}`).classList.contains("stale");
    const cut = stageTabs[this.current][1] === "preview" ? this.known.preview?.cut ?? "" : "";
    const notice = isStale ? "An error stops the work before this stage. What is here is from before it." : cut;
    part("#notice").textContent = notice;
    part("#notice").hidden = notice === "";
    switch (this.current) {
      case "schema": return drawSchema(this.known.schema ?? []);
      case "facts": return this.showFacts();
      case "firings": return this.showCycle();
      case "rules": return this.showRules();
      case "sql": return part("#sql .body").replaceChildren(this.known.sql ?? "");
      case "graph": return this.graphView.show();
      case "compare": return this.tripleView.compare(this.documents);
    }
  }

  showFacts() {
    const wanted = part("#fact-filter", HTMLInputElement).value.toLowerCase();
    part("#facts .body").textContent = (this.known.facts ?? []).filter((fact) => fact.toLowerCase().includes(wanted)).join("\n");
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

  showRules() {
    fillList(part("#executable"), (this.known.rules ?? []).slice(0, mostTriplesListed).map((rule) => choice("option", () => {
      if ((rule.firing ?? 0) > (this.known.cycles?.length ?? 0)) return this.documents.visit(rule);
      this.open("firings");
      this.cycle.focus();
      this.stepTo(rule.firing ?? 1);
    }, rule.text)));
    fillList(part("#written"), (this.known.written ?? []).slice(0, mostTriplesListed).map((rule) => choice("option",
      () => this.why.ask("why-not", { rule: rule.name || `${rule.file}:${rule.line}` }),
      `${rule.name || "(no name)"} `, make("span", { class: rule.firings === 0 ? "literal" : "quiet" },
        `${rule.firings === 0 ? "never fired" : countOf(rule.firings, "firing")}, ${shortName(rule.file ?? "")}:${rule.line}`))));
  }
}
