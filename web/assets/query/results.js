// Sorts the result table by the column whose heading is clicked.
(() => {
  const table = document.querySelector("table#result");
  const body = table?.querySelector("tbody");
  if (!table || !body) return;
  const headings = [...table.querySelectorAll("th")];
  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      /** @param {HTMLTableRowElement} row */
      const rank = (row) => Number(row.cells[column]?.dataset["rank"]);
      body.append(...[...body.rows].sort((a, b) => sign * (rank(a) - rank(b))));
    });
  });
})();
