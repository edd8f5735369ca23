// A table that wraps its text, sorts by a header and reports the cell that was clicked.
// Every text goes in as textContent, so a series can have any name.
const STEP = 15;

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

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".listing");
  let shown = STEP, sortedBy = null, direction = -1;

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
    const [a, b] = [one, other].map((row) => row[sortedBy].order ?? null);
    if (a === null || b === null) return (a === null) - (b === null);
    return direction * (a > b ? 1 : a < b ? -1 : 0);
  }

  function draw() {
    const table = element("table", "");
    const head = table.createTHead().insertRow();
    data.columns.forEach((column, index) => {
      const mark = index === sortedBy ? (direction > 0 ? " ↑" : " ↓") : "";
      const header = element("th", column.style), button = element("button", "", column.title + mark);
      button.onclick = () => {
        direction = index === sortedBy ? -direction : index ? -1 : 1;
        sortedBy = index;
        draw();
      };
      header.append(button);
      head.append(header);
    });
    const body = table.createTBody();
    for (const row of (sortedBy === null ? data.rows : [...data.rows].sort(compare)).slice(0, shown)) {
      const line = body.insertRow();
      line.append(...row.map((cell, index) => cellOf(cell, data.columns[index], row)));
      line.onclick = () => line.querySelector("button")?.click();
    }
    root.replaceChildren(table);
    if (shown < data.rows.length) {
      const more = element("button", "more", `Show more (${shown} of ${data.total} shown)`);
      more.onclick = () => {
        shown *= 3;
        draw();
      };
      root.append(more);
    }
  }
  draw();
}
