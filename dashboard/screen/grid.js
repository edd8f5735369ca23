// A table that wraps its text, sorts by a header, finds rows and reports the cell that was clicked.
// Every text goes in as textContent, so a series can have any name.
const TYPING_PAUSE_MS = 250;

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

export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  const root = parentElement.querySelector(".grid"), rows = JSON.parse(data.rows), { view } = data;
  if (!root.firstChild) root.append(Object.assign(element("input", ""), { value: view.wanted }), element("div", "rows"));
  const [search, holder] = root.children;

  // The server holds the whole table, so it sorts and searches.
  function ask(change) {
    const wanted = { ...view, wanted: search.value, ...change };
    holder.ariaBusy = Object.keys(wanted).some((name) => wanted[name] !== view[name]);
    setStateValue("view", wanted);
  }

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

  function headerOf(column, index) {
    const header = element("th", column.style), isSorted = column.title === view.by;
    const mark = isSorted ? (view.is_rising ? " ↑" : " ↓") : "";
    header.append(element(column.can_sort ? "button" : "span", "", column.title + mark));
    // One way, then the other, then back to the page's own order.
    const isFirstRising = !index, isReversed = isSorted && view.is_rising !== isFirstRising;
    const next = { by: isReversed ? null : column.title, is_rising: isSorted !== isFirstRising };
    if (column.can_sort) header.onclick = () => ask(next);
    if (isSorted) header.ariaSort = view.is_rising ? "ascending" : "descending";
    return header;
  }

  function footer() {
    const share = `${rows.length.toLocaleString("en")} of ${data.total.toLocaleString("en")}`;
    if (!data.total && view.wanted) return [element("small", "", "No row holds that word or date.")];
    if (rows.length === data.total) return [];
    if (rows.length >= data.most) return [element("small", "", `The first ${share} rows; the downloads hold them all.`)];
    return [Object.assign(element("button", "more", `Show more (${share} shown)`), { onclick: () => ask({ shown: 3 * view.shown }) })];
  }

  const table = Object.assign(element("table", ""), { ariaLabel: data.title });
  table.createTHead().insertRow().append(...data.columns.map(headerOf));
  const body = table.createTBody();
  for (const row of rows) {
    const line = body.insertRow();
    line.append(...row.map((cell, index) => cellOf(cell, data.columns[index], row)));
    line.onclick = () => line.querySelector("button")?.click();
  }
  const focused = [...holder.querySelectorAll("th button")].indexOf(parentElement.activeElement);
  holder.ariaBusy = false;
  holder.replaceChildren(table, ...footer());
  table.querySelectorAll("th button")[focused]?.focus();

  root.classList.toggle("listing", data.is_listing);
  Object.assign(search, { type: "search", placeholder: "Find a word or date", ariaLabel: `Find rows in ${data.title}`, hidden: !data.can_search });
  search.oninput = () => {
    clearTimeout(search.pause);
    search.pause = setTimeout(() => search.ask(), TYPING_PAUSE_MS);
  };
  search.ask = ask; // the newest, which knows the newest view
  // Streamlit takes some keys, such as R, for its own shortcuts.
  search.onkeydown = search.onkeyup = (event) => event.stopPropagation();
}
