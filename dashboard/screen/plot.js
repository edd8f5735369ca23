// Draws a figure with plotly.js, in the page's colours and at its width.
const NARROW = 600;
const CORNERS = "M1 6V1h5v1.5H2.5V6zM10 1h5v5h-1.5V2.5H10zM15 10v5h-5v-1.5h3.5V10zM6 15H1v-5h1.5v3.5H6z";
const FULL_SCREEN = {
  name: "Full screen",
  icon: { width: 16, height: 16, path: CORNERS },
  click: (plot) => (document.fullscreenElement ? document.exitFullscreen() : plot.parentNode.requestFullscreen()),
};

// The address names the version, so the browser's copy holds, though the server gives it no lifetime.
async function load(address) {
  const reply = await fetch(address, { cache: "force-cache" });
  const found = reply.ok ? reply : await fetch(address, { cache: "reload" });
  if (!found.ok) throw new Error(found.statusText);
  const script = Object.assign(document.createElement("script"), { src: URL.createObjectURL(await found.blob()) });
  await new Promise((onload, onerror) => document.head.append(Object.assign(script, { onload, onerror })));
}

function draw(holder) {
  const { figure, config, height, image } = holder.wanted, [bar, plot] = holder.children;
  const page = getComputedStyle(holder);
  const [paper, ink] = ["background", "text"].map((part) => page.getPropertyValue(`--st-${part}-color`).trim());
  const size = { width: plot.clientWidth, height: document.fullscreenElement === holder ? innerHeight - bar.clientHeight : height };
  const look = JSON.stringify([paper, ink, size]);
  if (!size.width || (holder.drawn?.figure === figure && holder.drawn.look === look)) return;
  holder.drawn = { figure, look };
  const { data, layout } = JSON.parse(figure);
  if (size.width < NARROW) {
    layout.margin.l = 10; // Plotly widens it as far as the labels need
    layout.modebar = { orientation: "v" }; // clear of the legend
  }
  for (const trace of data) if (typeof trace.x === "number") trace.x = data[trace.x].x;
  // A zoom outlasts a change of setting, while the series is the same.
  const { dates } = layout.meta, subject = JSON.stringify([image.heading, dates?.now, dates?.opening]);
  if (holder.subject !== subject) Object.assign(holder, { subject, view: dates?.opening });
  if (dates) window.Spans.prepare(data, layout, holder.view);
  else
    for (const [name, axis] of Object.entries(layout))
      if (/^[xy]axis/.test(name)) axis.uirevision = JSON.stringify([subject, axis.title, axis.type, axis.range]);
  const font = { color: ink, family: page.fontFamily };
  layout.template.layout.hoverlabel = { ...layout.template.layout.hoverlabel, bgcolor: paper, font };
  const buttons = document.fullscreenEnabled ? [FULL_SCREEN] : [];
  // The same buttons each time: with others Plotly would start the chart afresh.
  // Plotly's own camera button would save a picture without its heading and source.
  const modeBarButtonsToRemove = [...config.modeBarButtonsToRemove, "toImage"];
  holder.config ??= { ...config, responsive: false, modeBarButtonsToAdd: buttons, modeBarButtonsToRemove };
  window.Plotly.react(plot, data, { ...layout, ...size, paper_bgcolor: paper, font }, holder.config);
  plot.removeAllListeners("plotly_click");
  if (holder.wanted.is_clickable) plot.on("plotly_click", ({ points }) => holder.report(points[0].customdata));
  if (!dates) return bar.replaceChildren();

  function viewed(view) {
    holder.view = view;
    if (holder.wanted.is_partial && window.Spans.reachesBack(view, dates)) holder.askForMore();
  }
  window.Spans.follow(plot, bar, holder.view, viewed);
  viewed(holder.view);
}

// What is on the screen comes first, and the rest when the browser has a moment.
function drawInTurn(holder) {
  const { top, bottom } = holder.getBoundingClientRect();
  if (top < innerHeight && bottom > 0) draw(holder);
  else setTimeout(draw, 0, holder);
}

export default function ({ data, parentElement, setTriggerValue }) {
  const holder = parentElement.querySelector(".plot");
  Object.assign(holder, { wanted: data, role: "figure", ariaLabel: data.title });
  holder.askForMore = () => setTriggerValue("more", true);
  holder.report = (marker) => setTriggerValue("clicked", marker);
  holder.classList.toggle("wide", data.is_wide);
  holder.style.minHeight = `${data.height}px`;
  (window.plotlyLoaded ??= load(data.library)).then(
    () => {
      holder.sizes ??= new ResizeObserver(() => drawInTurn(holder));
      holder.sizes.observe(holder);
      holder.classList.remove("failed");
      drawInTurn(holder);
    },
    () => {
      window.plotlyLoaded = undefined; // so that the next chart tries again
      holder.classList.add("failed");
    },
  );
  // A browser allows only a few 3-D scenes, so one that has left the page is given back.
  return () =>
    setTimeout(() => {
      if (holder.isConnected) return;
      holder.sizes?.disconnect();
      if (holder.drawn) window.Plotly.purge(holder.lastChild);
    });
}
