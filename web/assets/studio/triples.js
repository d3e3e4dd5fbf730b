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
 * @param {{line: string, mark: string, act: () => void, heading?: string}[]} entries
 * @param {(term: string) => string} write
 */
function listTriples(list, entries, write) {
  fillList(list, entries.slice(0, mostTriplesListed).flatMap(({ line, mark, act, heading }) => {
    const item = tripleItem(line, write, act);
    item.className = mark;
    return heading === undefined ? [item] : [make("h2", { role: "presentation" }, heading), item];
  }));
  if (entries.length > mostTriplesListed)
    list.append(make("p", { class: "quiet" }, `${countOf(entries.length - mostTriplesListed, "more triple")} not listed`));
}

class TripleView {
  /** @param {Names} names @param {Why} why @param {(rules: number[]) => void} chooseRules */
  constructor(names, why, chooseRules) {
    this.names = names;
    this.why = why;
    this.chooseRules = chooseRules;
    /** @type {string[] | null} */
    this.triples = null;
    /** @type {Map<string, number[]>} The executable rules of each triple. */
    this.origins = new Map();
    /** @type {Set<number>} */
    this.chosen = new Set();
    /** @type {string[]} */
    this.came = [];
    /** @type {string[]} */
    this.went = [];
    /** @type {string[]} */
    this.listed = [];
    for (const input of ["#triple-filter", "#whole-iris"]) part(input).addEventListener("input", () => this.show());
  }

  /** @param {Preview} preview */
  update({ triples, origins }) {
    this.came = without(triples, this.triples ?? triples);
    this.went = without(this.triples ?? [], triples);
    this.triples = triples;
    this.origins = new Map(triples.map((line, place) => [line, origins?.[place] ?? []]));
    this.chosen = new Set();
    this.show();
    if (this.came.length + this.went.length > 0) part("#rdf .body").scrollTop = 0;
  }

  /** @param {string} line */
  isLinked(line) {
    return this.origins.get(line)?.some((rule) => this.chosen.has(rule)) ?? false;
  }

  /** @param {string} line */
  explain(line) {
    this.chooseRules(this.origins.get(line) ?? []);
    this.why.ask("explain", { triple: line });
  }

  /** @param {Set<number>} rules */
  link(rules) {
    this.chosen = rules;
    const list = part("#rdf .body");
    if ((this.triples?.length ?? 0) > mostTriplesListed && !list.contains(document.activeElement)) this.show();
    markLinked(list, (place) => this.isLinked(this.listed[place]));
    this.showCount();
  }

  /** A list that is too long starts with the triples of the chosen rules. */
  show() {
    const wanted = part("#triple-filter", HTMLInputElement).value.toLowerCase();
    /** @param {string[]} lines @param {string} mark */
    const entries = (lines, mark) => lines
      .filter((line) => wanted === "" || `${line}\n${this.names.shortLine(line)}`.toLowerCase().includes(wanted))
      .map((line) => ({ line, mark, act: () => this.explain(line) }));
    const isWhole = part("#whole-iris", HTMLInputElement).checked;
    const others = without(this.triples ?? [], this.came);
    if (others.length > mostTriplesListed) others.sort((a, b) => Number(this.isLinked(b)) - Number(this.isLinked(a)));
    const all = [...entries(this.came, "came"), ...entries(this.went, "went"), ...entries(others, "")];
    this.listed = all.map(({ line }) => line);
    listTriples(part("#rdf .body"), all, (term) => (isWhole ? term : this.names.short(term)));
    markLinked(part("#rdf .body"), (place) => this.isLinked(this.listed[place]));
    this.showCount();
  }

  showCount() {
    const linked = this.triples?.filter((line) => this.isLinked(line)).length ?? 0;
    const hint = this.chosen.size > 0 ? `${countOf(linked, "triple")} of the chosen rule` : "Choose a triple to see why it is there";
    part("#changes").replaceChildren(this.came.length + this.went.length > 0
      ? make("b", {}, `${this.came.length} came, ${this.went.length} went`) : make("span", { class: "quiet" }, hint));
  }

  /**
   * Lists by predicate what only these rules give, and what only the rival does.
   * @param {Documents} documents
   */
  async compare(documents) {
    const mostOfPredicate = 20;
    const rival = part("#rival", HTMLSelectElement).value;
    const answer = await work("compare", { rival, drafts: documents.drafts() });
    if (answer === null) return;
    const own = this.triples ?? [];
    const others = answer.preview?.triples ?? own;
    const onlyHere = without(own, others);
    const onlyThere = without(others, own);
    part("#difference").textContent = firstError(answer) ||
      `+ ${onlyHere.length} only here, − ${onlyThere.length} only there, ${own.length - onlyHere.length} in both`;
    /** @type {Map<string, [string[], string[]]>} */
    const groups = new Map();
    [onlyHere, onlyThere].forEach((lines, side) => lines.forEach((line) => {
      const predicate = this.names.short(termsOf(line)[1]);
      if (!groups.has(predicate)) groups.set(predicate, [[], []]);
      groups.get(predicate)?.[side].push(line);
    }));
    const entries = [...groups].sort(([a], [b]) => a.localeCompare(b)).flatMap(([predicate, [here, there]]) => [
      ...here.slice(0, mostOfPredicate).map((line) => ({ line, mark: "came", act: () => this.explain(line) })),
      ...there.slice(0, mostOfPredicate).map((line) => ({ line, mark: "went", act: () => this.why.ask("explain", { triple: line, rival }) })),
    ].map((entry, place) => (place > 0 ? entry : { ...entry, heading: `${predicate}: +${here.length} −${there.length}` })));
    listTriples(part("#compare .body"), entries, (term) => this.names.short(term));
  }
}
