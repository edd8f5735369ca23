// A table that wraps its text, sorts by a header, finds rows and reports the cell that was clicked.
// Every text goes in as textContent, so a series can have any name.

function element(tag, className, text) {
  const made = document.createElement(tag);
  made.className = className;
  if (text !== undefined) made.textContent = text;
  return made;
}

function sparkline(values) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const line = document.createElementNS(svg.namespaceURI, "polyline");
  const low = Math.min(...values), range = Math.max(...values) - low || 1;
  const points = values.map((v, i) => `${(60 * i) / (values.length - 1)},${19 - (18 * (v - low)) / range}`);
  line.setAttribute("points", points.join(" "));
  svg.setAttribute("viewBox", "0 0 60 20");
  svg.setAttribute("aria-hidden", "true");
  svg.append(line);
  return svg;
}

function orderOf(cell) {
  return "order" in cell ? cell.order : cell.text.toLowerCase();
}

export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  const root = parentElement.querySelector(".grid"), every = JSON.parse(data.rows);
  if (!root.firstChild) root.append(element("input", ""), element("div", "rows"));
  const [search, holder] = root.children;
  // What the user chose outlasts new rows, but not new columns.
  const titles = JSON.stringify(data.columns.map((column) => column.title));
  if (root.view?.titles !== titles) root.view = { titles, pages: 1, sortedBy: null, direction: -1 };
  const view = root.view;

  function cellOf(cell, column, row) {
    const made = element("td", column.style);
    if (cell.line?.length > 1) made.append(sparkline(cell.line));
    const text = element(cell.opens ? "button" : "span", cell.tint ? `badge ${cell.tint}` : "", cell.text);
    if (cell.opens) {
      text.onclick = (event) => {
        event.stopPropagation();
        setTriggerValue("opened", [cell.opens, row[0].text]);
      };
    }
    made.append(text);
    if (cell.under) made.append(element("small", "", cell.under));
    return made;
  }

  function compare(one, other) {
    const [a, b] = [one, other].map((row) => orderOf(row[view.sortedBy]));
    if (a === null || b === null) return (a === null) - (b === null);
    if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
    return view.direction * (a > b ? 1 : a < b ? -1 : 0);
  }

  function headerOf(column, index) {
    const isSorted = index === view.sortedBy, header = element("th", column.style);
    const button = element("button", "", column.title + (isSorted ? (view.direction > 0 ? " ↑" : " ↓") : ""));
    button.onclick = () => {
      view.direction = isSorted ? -view.direction : index ? -1 : 1;
      view.sortedBy = index;
      draw();
    };
    if (isSorted) header.ariaSort = view.direction > 0 ? "ascending" : "descending";
    header.append(button);
    return header;
  }

  function draw() {
    const wanted = search.hidden ? "" : search.value.trim().toLowerCase(), shown = data.first * view.pages;
    if (!data.is_whole && (wanted || view.sortedBy !== null || view.pages > 1)) {
      holder.ariaBusy = true; // only the first rows are here, and sorting those would mislead
      return setStateValue("whole", true);
    }
    const rows = every.filter((row) => !wanted || row.some((cell) => cell.text.toLowerCase().includes(wanted)));
    if (view.sortedBy !== null) rows.sort(compare);
    const table = Object.assign(element("table", ""), { ariaLabel: data.title });
    table.createTHead().insertRow().append(...data.columns.map(headerOf));
    const body = table.createTBody();
    for (const row of rows.slice(0, shown)) {
      const line = body.insertRow();
      line.append(...row.map((cell, index) => cellOf(cell, data.columns[index], row)));
      line.onclick = () => line.querySelector("button")?.click();
    }
    const focused = [...holder.querySelectorAll("th button")].indexOf(parentElement.activeElement);
    holder.ariaBusy = false;
    holder.replaceChildren(table);
    table.querySelectorAll("th button")[focused]?.focus();
    if (wanted && !rows.length) holder.append(element("small", "", `None of these ${every.length} rows holds that text.`));
    if (shown < rows.length || !data.is_whole) {
      const more = element("button", "more", `Show more (${shown} of ${wanted ? rows.length : data.total} shown)`);
      more.onclick = () => {
        view.pages *= 3;
        draw();
      };
      holder.append(more);
    }
  }

  root.className = `grid ${data.style}`;
  Object.assign(search, { type: "search", placeholder: "Find rows", ariaLabel: `Find rows in ${data.title}`, oninput: draw });
  search.hidden = !data.is_long || data.style === "listing"; // the Watchlist has its own
  // Streamlit takes some keys, such as R, for its own shortcuts.
  search.onkeydown = search.onkeyup = (event) => event.stopPropagation();
  draw();
}
