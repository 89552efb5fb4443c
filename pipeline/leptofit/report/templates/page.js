const all = (selector, within = document) => [...within.querySelectorAll(selector)];

for (const button of all(".sortable th button")) button.onclick = () => {
  const heading = button.parentNode, body = heading.closest("table").tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  body.append(...[...body.rows].sort((...rows) => {
    const [a, b] = rows.map(row => row.cells[heading.cellIndex]);
    const [x, y] = [a, b].map(cell => parseFloat(cell.dataset.order));
    if (isNaN(x) !== isNaN(y)) return isNaN(x) - isNaN(y);  // rows without a number stay last
    return sign * (isNaN(x) ? a.textContent.localeCompare(b.textContent, undefined, {numeric: true}) : x - y);
  }));
};

const folded = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
for (const search of all("input[type=search]")) search.oninput = () => {
  const wanted = folded(search.value.trim());
  for (const part of all("[data-search]")) {
    const whole = folded(part.dataset.search).includes(wanted);
    const rows = all("tbody tr, .forest > .ruled, .small > div, .others a", part);
    for (const row of rows) row.hidden = !whole && !folded(row.textContent).includes(wanted);
    part.hidden = rows.every(row => row.hidden);
    if (wanted && !whole) for (const details of all("details", part)) details.open = true;
  }
};

for (const button of all("button.print")) {
  button.hidden = false;
  button.onclick = () => print();
}

// A link to a folded part unfolds it.
const unfold = hash => document.getElementById(hash.slice(1))?.closest("details")?.setAttribute("open", "");
addEventListener("click", event => unfold(event.target.closest("a")?.getAttribute("href") ?? ""));
unfold(location.hash);
