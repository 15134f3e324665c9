"use strict";
const FEWEST_ROWS_TO_FILTER = 12;
const byName = new Intl.Collator("en", { numeric: true }).compare;

// A dash or an empty cell has no value, and goes last in either order.
function sortKey(cell, isText) {
  const text = cell.textContent;
  if (isText) return text === "–" || text === "" ? null : text;
  const figure = parseFloat(text.replaceAll(",", ""));
  const scale = { million: 1e6, billion: 1e9, trillion: 1e12 }[text.split(" ")[1]] ?? 1;
  return Number.isNaN(figure) ? null : figure * scale;
}

function addSorting(table) {
  const body = table.tBodies[0];
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    button.onclick = () => {
      const isText = heading.classList.contains("text");
      const rises = heading.ariaSort ? heading.ariaSort === "descending" : isText;
      headings.forEach((each) => each.removeAttribute("aria-sort"));
      heading.ariaSort = rises ? "ascending" : "descending";
      const keyed = [...body.rows].map((row) => [sortKey(row.cells[column], isText), row]);
      keyed.sort(([a], [b]) => a === null || b === null
        ? (a === null) - (b === null)
        : (rises ? 1 : -1) * (isText ? byName(a, b) : a - b));
      body.append(...keyed.map(([, row]) => row));
    };
  });
}

function addFilters(table) {
  const rows = [...table.tBodies[0].rows];
  const bar = Object.assign(document.createElement("div"), { className: "filters" });
  const search = Object.assign(document.createElement("input"), { type: "search", placeholder: "Find", ariaLabel: "Find" });
  const choices = [...table.querySelectorAll("th[data-filter]")].map((heading) => {
    const values = [...new Set(rows.map((row) => row.cells[heading.cellIndex].textContent))].sort(byName);
    const select = Object.assign(document.createElement("select"), { ariaLabel: heading.textContent });
    select.append(new Option(`${heading.textContent}: all`), ...values.map((value) => new Option(value, value)));
    return [select, heading.cellIndex];
  });
  const count = document.createElement("output");
  bar.oninput = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      const text = [...row.querySelectorAll(".text")].map((cell) => cell.textContent).join(" ").toLowerCase();
      row.hidden = !words.every((word) => text.includes(word))
        || choices.some(([select, column]) => select.selectedIndex && row.cells[column].textContent !== select.value);
    }
    count.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
  };
  bar.append(search, ...choices.map(([select]) => select), count);
  table.parentElement.before(bar);
}

for (const table of document.querySelectorAll("table")) {
  if (table.tBodies[0].rows.length >= FEWEST_ROWS_TO_FILTER) addFilters(table);
  if (table.tBodies[0].rows.length > 1) addSorting(table);
}
