// The schema and the RDF as diagrams, laid out by Graphviz.

const mostTablesDrawn = 80;
const mostTriplesDrawn = 120;

/**
 * Text for an HTML-like label, cut short if it is long.
 * @param {string} text
 */
function labelText(text) {
  const characters = [...text.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ")];
  const short = characters.length > 44 ? `${characters.slice(0, 43).join("")}…` : characters.join("");
  return short.replace(/[&<>"[\]]/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/\\/g, "\\\\") || " ";
}

/** @param {string[]} statements */
function digraph(statements) {
  return `digraph { rankdir=LR; nodesep=0.15; ranksep=0.4; node [fontname=Helvetica, fontsize=12];
    edge [fontname=Helvetica, fontsize=11, color="#566273", fontcolor="#1b55a8", arrowsize=0.7];
    ${statements.join("\n")} }`;
}

/**
 * Draws as large as the panel is wide, but never too small to read.
 * @param {HTMLElement} panel
 * @param {string} dot
 * @returns {Promise<boolean>} Whether the panel now shows it.
 */
async function draw(panel, dot) {
  const reply = await post("draw", "draw", dot);
  if (reply === null) return false;
  const svg = reply.ok ? new DOMParser().parseFromString(reply.text, "image/svg+xml").documentElement : null;
  panel.replaceChildren(svg ?? reply.text);
  if (!(svg instanceof SVGSVGElement)) return false;
  for (const title of svg.querySelectorAll("title")) title.remove();
  const { width, height } = svg.viewBox.baseVal;
  const fit = Math.min(panel.clientWidth / width, panel.clientHeight / height) * 0.95;
  const rem = parseFloat(getComputedStyle(panel).fontSize);
  svg.removeAttribute("height");
  svg.setAttribute("width", String(width * Math.max(rem / 17, Math.min(fit, rem / 10))));
  return true;
}

/** @param {TableOutline[]} tables */
async function drawSchema(tables) {
  const statements = tables.slice(0, mostTablesDrawn).flatMap((table, number) => {
    const rows = table.columns.map(({ name, type, isKey }, place) =>
      `<tr><td align="left" port="in${place}">${isKey ? `<u>${labelText(name)}</u>` : labelText(name)}</td>
       <td align="left" port="out${place}"><font color="#566273">${labelText(type)}</font></td></tr>`);
    return [
      `t${number} [shape=plain, label=<<table border="1" cellborder="0" cellspacing="0" cellpadding="2" color="#9aa5b4">
       <tr><td colspan="2" bgcolor="#d4e4fb"><b>${labelText(table.name)}</b></td></tr>${rows.join("")}</table>>];`,
      ...table.references.filter((key) => key.table < mostTablesDrawn)
        .map((key) => `t${number}:out${key.column}:e -> t${key.table}:in${key.target}:w;`)];
  });
  const panel = part("#schema .body");
  if (await draw(panel, digraph(['ranksep=1.4; pack=true; packmode="array_t2";', ...statements])) && tables.length > mostTablesDrawn)
    panel.prepend(make("p", {}, `The first ${mostTablesDrawn} of ${tables.length} tables. --include chooses others.`));
}

/**
 * Makes a part of a diagram a button.
 * @param {Element | null} shape
 * @param {string} name
 * @param {() => void} act
 */
function makePressable(shape, name, act) {
  if (!(shape instanceof SVGElement)) return;
  shape.setAttribute("tabindex", "0");
  shape.setAttribute("role", "button");
  shape.setAttribute("aria-label", name);
  shape.addEventListener("click", act);
  shape.addEventListener("keydown", (event) => event.key === "Enter" && act());
}

class GraphView {
  /** @param {TripleView} view */
  constructor(view) {
    this.view = view;
    this.centre = part("#centre", HTMLSelectElement);
    this.centre.addEventListener("change", () => this.draw());
  }

  /** A small graph is drawn whole at first, and a larger one around its first subject. */
  show() {
    const triples = this.view.triples ?? [];
    const subjects = [...new Set(triples.map((line) => termsOf(line)[0]))].slice(0, mostTriplesListed);
    const chosen = this.centre.value;
    this.centre.replaceChildren(new Option("All triples", "all"), new Option("Links between resources", "links"),
      ...subjects.map((term) => new Option(`Around ${this.view.names.short(term)}`, term)));
    const isKnown = ["all", "links", ...subjects].includes(chosen);
    this.centre.value = isKnown ? chosen : triples.length > 30 ? subjects[0] : "all";
    return this.draw();
  }

  async draw() {
    const { names, why, came } = this.view;
    const centre = this.centre.value;
    const subjects = new Set([...this.centre.options].map((option) => option.value));
    const wanted = (this.view.triples ?? []).filter((line) => {
      const [subject, , object] = termsOf(line);
      return centre === "all" || subject === centre || object === centre || (centre === "links" && subjects.has(object));
    });
    const lines = wanted.slice(0, mostTriplesDrawn);
    /** @type {Map<string, string>} */
    const nodes = new Map();
    /** @type {string[]} */
    const statements = [];
    /**
     * A literal is drawn once for each triple.
     * @param {string} term
     * @param {number} edge
     */
    const nodeOf = (term, edge) => {
      const isLiteral = term.startsWith('"');
      const id = isLiteral ? `literal${edge}` : nodes.get(term) ?? `node${nodes.size}`;
      if (!isLiteral) nodes.set(term, id);
      const colour = isLiteral ? "#ffffff" : term === centre ? "#fbebbc" : "#d4e4fb";
      statements.push(`${id} [id=${id}, shape=box, height=0.3, color="#9aa5b4", fillcolor="${colour}",
        style="filled${isLiteral ? "" : ",rounded"}", label=<${labelText(names.short(term))}>];`);
      return id;
    };
    lines.map(termsOf).forEach(([subject, predicate, object], edge) => {
      const ends = `${nodeOf(subject, edge)} -> ${nodeOf(object, edge)}`;
      const mark = came.includes(lines[edge]) ? ', color="#1a7f37", penwidth=2.5' : "";
      statements.push(`${ends} [id=triple${edge}, label=<${labelText(names.short(predicate))}>${mark}];`);
    });
    if (!await draw(part("#graph .body"), digraph(statements))) return;
    part("#drawn").textContent = lines.length < wanted.length
      ? `The first ${lines.length} of ${wanted.length} triples` : "Choose an arrow to see why, or a node to go there";
    lines.forEach((line, edge) => makePressable(document.getElementById(`triple${edge}`), names.shortLine(line),
      () => why.ask("explain", { triple: line })));
    for (const [term, id] of nodes) {
      if (!subjects.has(term)) continue;
      makePressable(document.getElementById(id), `Around ${names.short(term)}`, () => {
        this.centre.value = term;
        this.centre.focus();
        this.draw();
      });
    }
  }
}
