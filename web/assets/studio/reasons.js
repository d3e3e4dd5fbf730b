// Trees of reasons, and the panel that explains a triple or a rule.

/** @param {Reason} reason */
function valuesOf(reason) {
  if (reason.values === undefined) return "";
  if (!reason.kind.endsWith("row"))
    return make("div", { class: "values" }, reason.values.map(({ name, value }) => `${name} = ${value}`).join(",  "));
  return make("div", { class: "values" }, make("table", {},
    make("tr", {}, ...reason.values.map(({ name }) => make("th", {}, name))),
    make("tr", {}, ...reason.values.map(({ value, used }) => make("td", used ? { class: "used" } : {}, value)))));
}

/**
 * What is long opens on demand: a query, the firings behind a rule, and the proof of a premise.
 * @param {Reason} reason
 */
function startsFolded(reason) {
  return ["sql", "firing", "derived fact", "axiom", "triple", "fact", "solution"].includes(reason.kind) || reason.children?.[0].kind === "firing";
}

/**
 * @param {Reason} reason
 * @param {Documents} documents
 * @param {boolean} isOpen
 * @returns {HTMLElement}
 */
function reasonTree(reason, documents, isOpen = true) {
  const isQuery = reason.kind === "sql";
  const text = isQuery ? reason.text.replace(/^SELECT .*\n/, "SELECT … ").replace(/\n[^]*/, " …") : reason.readable ?? reason.text;
  const label = reason.owner ? `${reason.owner.kind} ${reason.owner.name}` : reason.kind;
  const head = [make("span", { class: "kind" }, label), make("code", {}, text), documents.link(reason.owner?.part ?? reason)];
  const attributes = { class: "reason", "data-kind": reason.kind };
  const queryLast = [...reason.children ?? []].sort((a, b) => Number(a.kind === "sql") - Number(b.kind === "sql"));
  const children = isQuery ? [make("div", { class: "values" }, make("code", {}, reason.text))]
                           : queryLast.map((child) => reasonTree(child, documents, !startsFolded(child)));
  if (children.length === 0) return make("div", attributes, make("div", {}, ...head), valuesOf(reason));
  const node = make("details", attributes, make("summary", {}, ...head), valuesOf(reason), ...children);
  node.open = isOpen;
  return node;
}

/**
 * The reason and all beneath it, depth first.
 * @param {Reason} reason
 * @returns {Reason[]}
 */
function allReasons(reason) {
  return [reason, ...(reason.children ?? []).flatMap(allReasons)];
}

class Why {
  /** @param {Documents} documents @param {(rows: Reason[]) => void} showRows */
  constructor(documents, showRows) {
    this.documents = documents;
    this.showRows = showRows;
    /** @type {{action: string, request: Record<string, unknown>} | null} */
    this.question = null;
    part("#close-why").addEventListener("click", () => this.close());
  }

  /** @param {"explain" | "why-not"} action @param {Record<string, unknown>} request */
  async ask(action, request) {
    this.question = { action, request };
    const explanation = await this.refresh();
    const rule = explanation && allReasons(explanation).find((reason) => reason.file !== undefined);
    if (rule && request.rival === undefined) this.documents.visit(rule.owner?.part ?? rule, rule.owner);
    document.querySelector("[role=tabpanel]:not([hidden]) [role=option]:focus")?.scrollIntoView({ block: "nearest" });
  }

  /** Asks the last question again, of the rules as they are now. */
  async refresh() {
    if (this.question === null) return undefined;
    const answer = await work(this.question.action, { ...this.question.request, drafts: this.documents.drafts() }, "explain");
    if (answer === null || this.question === null) return undefined;
    const { explanation } = answer;
    this.showRows(explanation ? allReasons(explanation).filter((reason) => reason.kind.endsWith("row")) : []);
    part("#why").hidden = false;
    this.documents.editor.refresh();
    part("#why .body").replaceChildren(explanation ? reasonTree(explanation, this.documents) : firstError(answer));
    return explanation;
  }

  close() {
    if (part("#why").contains(document.activeElement)) part("#output [aria-selected=true]").focus();
    this.question = null;
    part("#why").hidden = true;
    this.showRows([]);
    this.documents.editor.refresh();
  }
}
