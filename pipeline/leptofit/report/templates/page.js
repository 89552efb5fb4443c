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
const made = (tag, properties) => Object.assign(document.createElement(tag), properties);

// The names of very many regions are in a script, which the first search loads, and which calls this.
function regionPages(pages) {
  const {parentNode: list, src} = document.currentScript;
  list.regions = pages.map(([name, page]) => ({name, key: folded(name), href: new URL(page, src)}));
  find(list);
}

// The 100 shortest names that match, as the whole of a name must never be left out.
function find(list) {
  const wanted = folded(all("input[type=search]")[0].value.trim());
  if (!list.querySelector("script")) list.append(made("script", {src: list.dataset.names}));
  const found = (wanted && list.regions || []).filter(region => region.key.includes(wanted));
  const links = found.sort((a, b) => a.key.length - b.key.length).slice(0, 100)
    .map(({name, href}) => made("a", {textContent: name, href}));
  list.querySelector("span").replaceChildren(...links, found.length > links.length ? "…" : "");
  list.hidden = !found.length;
}

for (const search of all("input[type=search]")) search.oninput = () => {
  const wanted = folded(search.value.trim());
  all("[data-names]").forEach(find);
  for (const part of all("[data-search]")) {
    const whole = folded(part.dataset.search).includes(wanted);
    const rows = all("tbody tr, .forest > .ruled, .small > div", part);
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
