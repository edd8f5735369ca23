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

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".grid"), holder = element("div", "rows");
  const search = element("input", "");
  let shown = data.shown, sortedBy = null, direction = -1;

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
    const [a, b] = [one, other].map((row) => orderOf(row[sortedBy]));
    if (a === null || b === null) return (a === null) - (b === null);
    if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
    return direction * (a > b ? 1 : a < b ? -1 : 0);
  }

  function draw() {
    const table = element("table", "");
    table.ariaLabel = data.title;
    const head = table.createTHead().insertRow();
    data.columns.forEach((column, index) => {
      const mark = index === sortedBy ? (direction > 0 ? " ↑" : " ↓") : "";
      const header = element("th", column.style), button = element("button", "", column.title + mark);
      button.onclick = () => {
        direction = index === sortedBy ? -direction : index ? -1 : 1;
        sortedBy = index;
        draw();
        holder.querySelectorAll("th button")[index].focus();
      };
      if (mark) header.ariaSort = direction > 0 ? "ascending" : "descending";
      header.append(button);
      head.append(header);
    });
    const body = table.createTBody();
    const wanted = search.value.trim().toLowerCase();
    const rows = data.rows.filter((row) => !wanted || row.some((cell) => cell.text.toLowerCase().includes(wanted)));
    if (sortedBy !== null) rows.sort(compare);
    for (const row of rows.slice(0, shown)) {
      const line = body.insertRow();
      line.append(...row.map((cell, index) => cellOf(cell, data.columns[index], row)));
      line.onclick = () => line.querySelector("button")?.click();
    }
    holder.replaceChildren(table);
    if (wanted && !rows.length) holder.append(element("small", "", `None of these ${data.rows.length} rows holds that text.`));
    if (shown < rows.length) {
      const more = element("button", "more", `Show more (${shown} of ${wanted ? rows.length : data.total} shown)`);
      more.onclick = () => {
        shown *= 3;
        draw();
      };
      holder.append(more);
    }
  }

  Object.assign(search, { type: "search", placeholder: "Find rows", ariaLabel: `Find rows in ${data.title}`, oninput: draw });
  // Streamlit takes some keys, such as R, for its own shortcuts.
  search.onkeydown = search.onkeyup = (event) => event.stopPropagation();
  root.className = `grid ${data.style}`;
  root.replaceChildren(...(data.can_search ? [search] : []), holder);
  draw();
}
