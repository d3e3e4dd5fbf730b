// The first rows of a table, with the cells marked that the explained triple was made of.

class RowView {
  /** @param {Documents} documents */
  constructor(documents) {
    this.documents = documents;
    this.table = part("#table", HTMLSelectElement);
    /** @type {Reason[]} The rows of an explanation. */
    this.explained = [];
    this.table.addEventListener("change", () => this.show());
  }

  /** @param {TableOutline[]} tables */
  update(tables) {
    const chosen = this.table.value;
    this.table.replaceChildren(...tables.map(({ name }) => new Option(name, name, false, name === chosen)));
  }

  /** @param {string} table */
  explainedOf(table) {
    return this.explained.filter((row) => row.text.endsWith(` ${JSON.stringify(table)}`));
  }

  /** @param {Reason[]} rows */
  mark(rows) {
    this.explained = rows.slice(0, 1);
    const first = [...this.table.options].find((option) => this.explainedOf(option.value).length > 0);
    if (first) first.selected = true;
    this.explained = rows;
    if (!part("#rows").hidden) this.show();
  }

  async show() {
    const table = this.table.value;
    const answer = table === "" ? { problems: [] } : await work("rows", { table, drafts: this.documents.drafts() });
    if (answer === null) return;
    if (answer.rows === undefined) return part("#rows .body").replaceChildren(firstError(answer));
    const { columns, cells, hasMore } = answer.rows;
    part("#row-count").textContent = `${hasMore ? "The first " : ""}${countOf(cells.length, "row")}`;
    const rows = cells.map((row) => make("tr", {}, ...row.map((cell) => make("td", cell === "NULL" ? { class: "quiet" } : {}, cell))));
    for (const reason of this.explainedOf(table)) {
      const values = columns.map((name) => reason.values?.find((value) => value.name === name));
      let row = rows[cells.findIndex((other) => other.every((cell, place) => cell === values[place]?.value))];
      if (row === undefined) rows.push(row = make("tr", {}, ...values.map((value) => make("td", {}, value?.value ?? ""))));
      row.className = "linked";
      values.forEach((value, place) => value?.used && row.children[place].classList.add("used"));
    }
    part("#rows .body").replaceChildren(tableOf(columns, rows));
    reveal(document.querySelector("#rows .linked"));
  }
}
