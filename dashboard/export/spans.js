// Zooming a chart over dates, on the page and in a file: buttons for spans of years, and vertical
// axes that fit what is in view. A view is a number of years back from the end, ALL, or two dates.
window.Spans ??= (() => {
  const ALL = "All", OFFERED = [1, 3, 10], DAY = 864e5, YEAR = 365.25 * DAY;
  const decoded = new WeakMap();

  const time = (date) => Date.parse(date.length > 10 ? `${date.replace(" ", "T")}Z` : date);
  const day = (time) => new Date(time).toISOString().slice(0, 10);
  const axesOf = (layout, letter) => Object.keys(layout).filter((name) => name.startsWith(`${letter}axis`));

  function numbers(values) {
    if (!values.bdata) return values;
    if (!decoded.has(values)) {
      const text = atob(values.bdata), bytes = new Uint8Array(text.length);
      for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
      decoded.set(values, new (values.dtype === "f4" ? Float32Array : Float64Array)(bytes.buffer));
    }
    return decoded.get(values);
  }

  // The heights of a trace between two dates, with those at which a line crosses either edge.
  function heights(trace, from, to) {
    const { x } = trace, y = numbers(trace.y), isLine = trace.mode.includes("lines"), found = [];
    const at = (edge, i) => y[i - 1] + ((y[i] - y[i - 1]) * (time(edge) - time(x[i - 1]))) / (time(x[i]) - time(x[i - 1]));
    for (let i = 0; i < x.length; i++) {
      if (x[i] < from) continue;
      if (x[i] <= to) found.push(y[i]);
      if (isLine && x[i - 1] < from) found.push(at(from, i));
      if (isLine && x[i - 1] < to && to < x[i]) found.push(at(to, i));
    }
    return found;
  }

  function fitted(data, layout, name, [from, to]) {
    const id = name.replace("axis", ""), axis = layout[name];
    // Shading is as tall as the whole series, and must not set the scale.
    const traces = data.filter((t) => (t.yaxis ?? "y") === id && (t.visible ?? true) === true && t.fill !== "toself");
    const levels = (layout.shapes ?? []).filter((shape) => shape.yref === id).map((shape) => shape.y0);
    let all = traces.flatMap((trace) => heights(trace, from, to)).concat(levels);
    all = (axis.type === "log" ? all.map(Math.log10) : all).filter(Number.isFinite);
    if (!all.length) return null;
    const floor = axis.rangemode === "tozero" ? 0 : all[0];
    const low = all.reduce((a, b) => Math.min(a, b), floor), high = all.reduce((a, b) => Math.max(a, b), floor);
    const room = 0.06 * (high - low || Math.abs(high) || 1);
    return [low === 0 && floor === 0 ? 0 : low - room, high + room];
  }

  function rangeOf(view, { first, now, last, years }) {
    if (Array.isArray(view)) return view;
    if (view === ALL && !years) return null;
    const [start, end] = view === ALL ? [time(first), time(last)] : [time(now) - view * YEAR, time(now)];
    return [day(start), day(end + (end - start) / 75)]; // with room for a last marker
  }

  // Each axis's range in this view, or null to show everything.
  function ranges(data, layout, view) {
    const { dates } = layout.meta, across = rangeOf(view, dates);
    const upward = dates.followers.map((name) => [name, across && fitted(data, layout, name, across)]);
    return [...axesOf(layout, "x").map((name) => [name, across]), ...upward];
  }

  return {
    // Whether the view reaches back before the first date that is drawn.
    reachesBack: (view, dates) => view === ALL || rangeOf(view, dates)[0] < dates.first,

    // Sets a layout to the view before it is drawn.
    prepare(data, layout, view) {
      for (const [name, range] of ranges(data, layout, view))
        layout[name] = { ...layout[name], range: range?.slice(), autorange: !range };
    },

    // Keeps a drawn plot to the user's view, fills `bar` with the buttons, and reports each new view.
    follow(plot, bar, view, report = () => {}) {
      const { dates } = plot.layout.meta;
      let isOurs = false;

      function mark() {
        for (const button of bar.children) button.ariaPressed = button.view === view;
      }

      async function show(wanted) {
        view = wanted;
        mark();
        const changes = ranges(plot.data, plot.layout, view).map(([name, range]) =>
          range ? [`${name}.range`, range.slice()] : [`${name}.autorange`, true]);
        isOurs = true;
        await window.Plotly.relayout(plot, Object.fromEntries(changes)).finally(() => (isOurs = false));
        report(view);
      }

      const spans = dates.years ? [...OFFERED.filter((years) => years < dates.years), ALL] : [];
      if (String([...bar.children].map((button) => button.view)) !== String(spans))
        bar.replaceChildren(...spans.map((each) => {
          const textContent = each === ALL ? ALL : `${each} year${each > 1 ? "s" : ""}`;
          return Object.assign(document.createElement("button"), { type: "button", textContent, view: each });
        }));
      for (const button of bar.children) button.onclick = () => show(button.view);
      mark();

      for (const event of ["plotly_relayout", "plotly_restyle"]) plot.removeAllListeners(event);
      plot.on("plotly_restyle", () => show(view)); // the legend has turned a line on or off
      plot.on("plotly_relayout", (changes) => {
        const moved = Object.keys(changes).find((key) => /^xaxis\d*\.(auto)?range/.test(key));
        if (isOurs || !moved) return;
        const name = moved.split(".")[0];
        if (changes[`${name}.autorange`]) return show(ALL);
        const range = (changes[`${name}.range`] ?? plot.layout[name].range).slice();
        // A double click returns to the opening view, whose button is then marked again.
        show(String(range) === String(rangeOf(dates.opening, dates)) ? dates.opening : range);
      });
    },
  };
})();
