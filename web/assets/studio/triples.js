// RDF as text: short names for its terms, and lists of triples with what came and went.

const mostTriplesListed = 2000;

/**
 * The terms of a line of N-Quads.
 * @param {string} line
 */
function termsOf(line) {
  const parts = /^(\S+) (\S+) ("(?:[^"\\]|\\[^])*"\S*|\S+)(?: (\S{2,}))?(?: \.)?$/.exec(line) ?? [];
  return parts.slice(1).filter((term) => term !== undefined);
}

/** @param {string[]} lines @param {string[]} others */
function without(lines, others) {
  const known = new Set(others);
  return lines.filter((line) => !known.has(line));
}

class Names {
  constructor() {
    this.base = "";
    /** @type {Record<string, string>} */
    this.prefixes = {};
  }

  /**
   * As Turtle may have it.
   * @param {string} term
   * @returns {string}
   */
  short(term) {
    if (term.startsWith('"')) return term.replace(/\^\^(<[^"]*>)$/, (_, type) => `^^${this.short(type)}`);
    if (!term.startsWith("<")) return term;
    const iri = term.slice(1, -1);
    for (const [name, space] of Object.entries(this.prefixes)) {
      if (iri.startsWith(space) && /^[\w-]*$/.test(iri.slice(space.length))) return `${name}:${iri.slice(space.length)}`;
    }
    return this.base.endsWith("/") && iri.startsWith(this.base) ? `<${iri.slice(this.base.length)}>` : term;
  }

  /** @param {string} line */
  shortLine(line) {
    return termsOf(line).map((term) => this.short(term)).join(" ");
  }
}

/**
 * @param {string} line
 * @param {(term: string) => string} write
 * @param {() => void} act
 */
function tripleItem(line, write, act) {
  const item = choice("option", act);
  termsOf(line).map(write).forEach((term, place) => {
    const end = term.startsWith('"') ? term.lastIndexOf('"') + 1 : term.length;
    const kind = place === 1 ? "predicate" : term.startsWith('"') ? "literal" : "node";
    item.append(make("span", { class: kind }, term.slice(0, end)), make("span", { class: "datatype" }, term.slice(end)), " ");
  });
  item.append(".");
  return item;
}

/**
 * @param {HTMLElement} list
 * @param {{line: string, mark: string, act: () => void}[]} entries
 * @param {(term: string) => string} write
 */
function listTriples(list, entries, write) {
  const items = entries.slice(0, mostTriplesListed).map(({ line, mark, act }) => {
    const item = tripleItem(line, write, act);
    item.className = mark;
    return item;
  });
  fillList(list, items);
  if (entries.length > items.length)
    list.append(make("p", { class: "quiet" }, `${countOf(entries.length - items.length, "more triple")} not listed`));
}

class TripleView {
  /** @param {Names} names @param {Why} why */
  constructor(names, why) {
    this.names = names;
    this.why = why;
    /** @type {string[] | null} */
    this.triples = null;
    /** @type {string[]} */
    this.came = [];
    /** @type {string[]} */
    this.went = [];
    for (const input of ["#triple-filter", "#whole-iris"]) part(input).addEventListener("input", () => this.show());
  }

  /** @param {string[]} triples */
  update(triples) {
    this.came = without(triples, this.triples ?? triples);
    this.went = without(this.triples ?? [], triples);
    this.triples = triples;
    this.show();
    if (this.came.length + this.went.length > 0) part("#rdf .body").scrollTop = 0;
  }

  show() {
    const wanted = part("#triple-filter", HTMLInputElement).value.toLowerCase();
    /** @param {string[]} lines @param {string} mark */
    const entries = (lines, mark) => lines
      .filter((line) => wanted === "" || `${line}\n${this.names.shortLine(line)}`.toLowerCase().includes(wanted))
      .map((line) => ({ line, mark, act: () => this.why.ask("explain", { triple: line }) }));
    const isWhole = part("#whole-iris", HTMLInputElement).checked;
    listTriples(part("#rdf .body"),
      [...entries(this.came, "came"), ...entries(this.went, "went"), ...entries(without(this.triples ?? [], this.came), "")],
      (term) => (isWhole ? term : this.names.short(term)));
    part("#changes").replaceChildren(this.came.length + this.went.length > 0
      ? make("b", {}, `${this.came.length} came, ${this.went.length} went`)
      : make("span", { class: "quiet" }, "Choose a triple to see why it is there"));
  }

  /**
   * Lists what only these rules give, and what only the rival does.
   * @param {Documents} documents
   */
  async compare(documents) {
    const rival = part("#rival", HTMLSelectElement).value;
    const answer = await work("compare", { rival, drafts: documents.drafts() });
    if (answer === null) return;
    const own = this.triples ?? [];
    const others = answer.preview?.triples ?? own;
    const onlyHere = without(own, others);
    const onlyThere = without(others, own);
    part("#difference").textContent = firstError(answer) ||
      `+ ${onlyHere.length} only here, − ${onlyThere.length} only there, ${own.length - onlyHere.length} in both`;
    const entries = [
      ...onlyHere.map((line) => ({ line, mark: "came", act: () => this.why.ask("explain", { triple: line }) })),
      ...onlyThere.map((line) => ({ line, mark: "went", act: () => this.why.ask("explain", { triple: line, rival }) }))];
    listTriples(part("#compare .body"), entries.sort((a, b) => (a.line < b.line ? -1 : 1)), (term) => this.names.short(term));
  }
}
