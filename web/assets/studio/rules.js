// The rules and their SQL, and which executable rules belong to a line of the editor.

class RuleView {
  /**
   * @param {Documents} documents
   * @param {Why} why
   * @param {(rules: number[]) => void} chooseRules
   * @param {(firing: number) => void} showFiring
   */
  constructor(documents, why, chooseRules, showFiring) {
    this.documents = documents;
    this.why = why;
    this.chooseRules = chooseRules;
    /** @type {Answer} */
    this.known = { problems: [] };
    /** @type {Set<number>} */
    this.chosen = new Set();
    part("#paper-notation").addEventListener("input", () => this.show());
    part("#its-firing").addEventListener("click", () => showFiring(this.known.rules?.[[...this.chosen][0]]?.firing ?? 1));
  }

  /** @param {Answer} known */
  update(known) {
    this.known = known;
    this.chosen = new Set();
    this.show();
  }

  /** @param {Set<number>} rules */
  link(rules) {
    this.chosen = rules;
    markLinked(part("#executable"), (place) => rules.has(place));
    markLinked(part("#sql .body"), (place) => this.known.queries?.[place]?.rules.some((rule) => rules.has(rule)) ?? false);
    part("#its-firing", HTMLButtonElement).disabled = rules.size === 0;
  }

  /**
   * The executable rules of what is written at this place.
   * @param {Place} start
   */
  ownedBy({ file, line }) {
    return (this.known.rules ?? []).flatMap(({ owner }, number) => (owner?.file === file && owner?.line === line ? [number] : []));
  }

  /** Chooses the rule at the editor's cursor. It reaches to the next, less the comments and names before that. */
  followCursor() {
    const { editor, current } = this.documents;
    const { rules = [], written = [] } = this.known;
    // A triples map has its place at its first property, which may follow a line with its name.
    const { line: row } = editor.getCursor();
    const cursor = row + (current?.language === "turtle" && /^[^\s#@.]\S*\s*$/.test(editor.getLine(row)) ? 2 : 1);
    const starts = [...written, ...rules.map((rule) => rule.owner ?? {})]
      .flatMap((/** @type {Place} */ place) => (place.file === current?.name && place.line !== undefined ? [place.line] : []));
    const first = starts.reduce((best, line) => (line <= cursor ? Math.max(best, line) : best), 0);
    const next = starts.reduce((best, line) => (line > cursor ? Math.min(best, line) : best), editor.lineCount() + 1);
    /** @param {number} line */
    const isBetweenRules = (line) => /^\s*(\(\*.*\*\))?\s*$/.test(editor.getLine(line - 1)) ||
      (editor.getTokenTypeAt({ line: line - 1, ch: editor.getLine(line - 1).search(/\S/) + 1 })?.includes("comment") ?? false);
    let last = next - 1;
    while (last > first && isBetweenRules(last)) last--;
    if (first === 0 || cursor > last) {
      this.documents.clearVisit();
      return this.chooseRules([]);
    }
    const owned = this.ownedBy({ file: current?.name, line: first });
    const ofLine = owned.filter((number) => rules[number].owner?.part.line === cursor && cursor !== first);
    this.documents.mark(first - 1, last - 1, ofLine.length > 0 ? cursor - 1 : -1);
    this.chooseRules(ofLine.length > 0 ? ofLine : owned);
  }

  show() {
    const { rules = [], written = [], queries = [] } = this.known;
    const isPaper = part("#paper-notation", HTMLInputElement).checked;
    fillList(part("#executable"), rules.slice(0, mostTriplesListed).map((rule, number) => choice("option", () => {
      this.chooseRules([number]);
      this.documents.visit(rule.owner?.part ?? rule, rule.owner);
    }, isPaper ? rule.text : rule.readable ?? rule.text)));
    fillList(part("#written"), written.slice(0, mostTriplesListed).map((rule) => choice("option", () => {
      this.chooseRules(this.ownedBy(rule));
      this.why.ask("why-not", { rule: rule.name || `${rule.file}:${rule.line}` });
    }, `${rule.name || "(no name)"} `, make("span", { class: rule.firings === 0 ? "literal" : "quiet" },
      `${rule.firings === 0 ? "never fired" : countOf(rule.firings, "firing")}, ${shortName(rule.file ?? "")}:${rule.line}`))));
    fillList(part("#sql .body"), queries.map((query) => choice("option", () => this.chooseRules(query.rules), query.text)));
    this.link(this.chosen);
  }
}
