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

/** A panel with a drawing, which zooms by its buttons or Ctrl and the wheel, and moves by dragging. */
class Diagram {
  /** @param {string} name That of its tab. */
  constructor(name) {
    this.name = name;
    this.panel = part(`#${name} .body`);
    /** @type {number | null} Null until the user has chosen one. */
    this.scale = null;
    /** @type {[string, string, () => void][]} */
    const buttons = [["−", "Zoom out", () => this.zoom(1 / 1.3)], ["+", "Zoom in", () => this.zoom(1.3)],
                     ["Fit", "Show all of it", () => this.resize(this.scale = this.fittingScale())]];
    for (const [text, title, act] of buttons) {
      const button = make("button", { title, "aria-label": title }, text);
      button.addEventListener("click", act);
      part(`#${name} .tools`).append(button);
    }
    this.panel.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15);
    });
    this.panel.addEventListener("pointermove", (event) => event.buttons === 1 && this.panel.scrollBy(-event.movementX, -event.movementY));
    new ResizeObserver(() => this.resize(this.shownScale())).observe(this.panel);
  }

  fittingScale() {
    const { width = 1, height = 1 } = this.panel.querySelector("svg")?.viewBox.baseVal ?? {};
    return Math.min((this.panel.offsetWidth - 40) / width, (this.panel.offsetHeight - 30) / height, 1.4);
  }

  /** At first it fits the panel, but is never too small to read. */
  shownScale() {
    return this.scale ?? Math.max(this.fittingScale(), 0.7);
  }

  /** @param {number} scale */
  resize(scale) {
    const svg = this.panel.querySelector("svg");
    svg?.setAttribute("width", String(svg.viewBox.baseVal.width * scale));
  }

  /**
   * What is in the middle stays there.
   * @param {number} factor
   */
  zoom(factor) {
    const { panel } = this;
    const [x, y] = [panel.scrollLeft + panel.clientWidth / 2, panel.scrollTop + panel.clientHeight / 2];
    this.resize(this.scale = Math.min(Math.max(this.shownScale() * factor, 0.05), 6));
    panel.scrollTo(x * factor - panel.clientWidth / 2, y * factor - panel.clientHeight / 2);
  }

  /**
   * @param {string} dot
   * @returns {Promise<boolean>} Whether the panel now shows it.
   */
  async draw(dot) {
    const reply = await post("draw", this.name, dot);
    if (reply === null) return false;
    const svg = reply.ok ? new DOMParser().parseFromString(reply.text, "image/svg+xml").documentElement : null;
    this.panel.replaceChildren(svg ?? reply.text);
    if (!(svg instanceof SVGSVGElement)) return false;
    for (const title of svg.querySelectorAll("title")) title.remove();
    svg.removeAttribute("height");
    this.resize(this.shownScale());
    return true;
  }
}

/** @param {Diagram} diagram @param {TableOutline[]} tables */
async function drawSchema(diagram, tables) {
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
  if (await diagram.draw(digraph(['ranksep=0.7; pack=true; packmode="array_t2";', ...statements])) && tables.length > mostTablesDrawn)
    diagram.panel.prepend(make("p", {}, `The first ${mostTablesDrawn} of ${tables.length} tables. --include chooses others.`));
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
    this.diagram = new Diagram("graph");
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
    const { names, came } = this.view;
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
    if (!await this.diagram.draw(digraph(statements))) return;
    part("#drawn").textContent = lines.length < wanted.length
      ? `The first ${lines.length} of ${wanted.length} triples` : "Choose an arrow to see why, or a node to go there";
    lines.forEach((line, edge) => makePressable(document.getElementById(`triple${edge}`), names.shortLine(line),
      () => this.view.explain(line)));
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
