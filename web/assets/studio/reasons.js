// Trees of reasons, and the panel that explains a triple or a rule.

/** @param {Reason} reason */
function valuesOf(reason) {
  if (reason.values === undefined) return "";
  if (!reason.kind.endsWith("row"))
    return make("div", { class: "values" }, reason.values.map(({ name, value }) => `${name} = ${value}`).join(",  "));
  return make("div", { class: "values" }, make("table", {},
    make("tr", {}, ...reason.values.map(({ name }) => make("th", {}, name))),
    make("tr", {}, ...reason.values.map(({ value }) => make("td", {}, value)))));
}

/**
 * @param {Reason} reason
 * @param {Documents} documents
 * @returns {HTMLElement}
 */
function reasonTree(reason, documents) {
  // A query is long, so it opens on demand.
  const isFolded = reason.kind === "sql";
  const text = isFolded ? reason.text.replace(/^SELECT .*\n/, "SELECT … ").replace(/\n[^]*/, " …") : reason.text;
  const head = [make("span", { class: "kind" }, reason.kind), make("code", {}, text), documents.link(reason)];
  const attributes = { class: "reason", "data-kind": reason.kind };
  const children = isFolded ? [make("div", { class: "values" }, make("code", {}, reason.text))]
                            : (reason.children ?? []).map((child) => reasonTree(child, documents));
  if (children.length === 0) return make("div", attributes, make("div", {}, ...head), valuesOf(reason));
  const node = make("details", attributes, make("summary", {}, ...head), valuesOf(reason), ...children);
  node.open = !isFolded;
  return node;
}

/**
 * The place of the firing nearest to the root.
 * @param {Reason} reason
 * @returns {Place | undefined}
 */
function placeOfRule(reason) {
  if (reason.file !== undefined) return reason;
  return reason.children?.map(placeOfRule).find((place) => place !== undefined);
}

class Why {
  /** @param {Documents} documents @param {(line: string) => string} shorten */
  constructor(documents, shorten) {
    this.documents = documents;
    this.shorten = shorten;
    /** @type {{action: string, request: Record<string, unknown>} | null} */
    this.question = null;
    part("#close-why").addEventListener("click", () => this.close());
  }

  /** @param {"explain" | "why-not"} action @param {Record<string, unknown>} request */
  async ask(action, request) {
    this.question = { action, request };
    const explanation = await this.refresh();
    const place = explanation && placeOfRule(explanation);
    if (place && request.rival === undefined) this.documents.visit(place);
    document.querySelector("[role=tabpanel]:not([hidden]) [role=option]:focus")?.scrollIntoView({ block: "nearest" });
  }

  /** Asks the last question again, of the rules as they are now. */
  async refresh() {
    if (this.question === null) return undefined;
    const answer = await work(this.question.action, { ...this.question.request, drafts: this.documents.drafts() });
    if (answer === null || this.question === null) return undefined;
    const { explanation } = answer;
    if (explanation?.kind.endsWith("triple")) explanation.text = this.shorten(explanation.text);
    part("#why").hidden = false;
    part("#why .body").replaceChildren(explanation ? reasonTree(explanation, this.documents) : firstError(answer));
    return explanation;
  }

  close() {
    if (part("#why").contains(document.activeElement)) part("#stages [aria-selected=true]").focus();
    this.question = null;
    part("#why").hidden = true;
  }
}
