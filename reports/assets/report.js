"use strict";

const ROWS_WORTH_A_FILTER = 12; // about what a phone shows at once

// Reads a typeset number such as "≥ 5" or "−4.5 × 10⁻⁵"; NaN for anything else.
function numberIn(cell) {
  const text = cell.textContent.replace(/[\s≥]/g, "").replace(/−/g, "-").replace("×10", "e");
  return text === "" ? NaN : Number(text);
}

function sortBy(table, head) {
  const direction = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const compare = (a, b) => {
    if (!head.classList.contains("number")) {
      return direction * a.textContent.localeCompare(b.textContent, "en", { numeric: true });
    }
    const [x, y] = [numberIn(a), numberIn(b)];
    return Number.isNaN(x) - Number.isNaN(y) || direction * (x - y) || 0;
  };
  const body = table.tBodies[0];
  body.append(...[...body.rows].sort((a, b) => compare(a.cells[head.cellIndex], b.cells[head.cellIndex])));
}

function addFilter(table) {
  const filter = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter rows" });
  filter.setAttribute("aria-label", "Filter the rows of the next table");
  const count = document.createElement("output");
  filter.addEventListener("input", () => {
    const words = filter.value.toLowerCase().split(/\s+/);
    const rows = [...table.tBodies[0].rows];
    for (const row of rows) {
      const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
    count.textContent = filter.value ? `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows` : "";
  });
  table.parentNode.before(filter, count);
}

for (const table of document.querySelectorAll("table.sortable")) {
  for (const head of table.tHead.rows[0].cells) {
    const button = document.createElement("button");
    button.append(...head.childNodes);
    head.append(button);
    head.addEventListener("click", () => sortBy(table, head));
  }
}

for (const table of document.querySelectorAll(".listing table")) {
  if (table.tBodies[0].rows.length > ROWS_WORTH_A_FILTER) addFilter(table);
}
