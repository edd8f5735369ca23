// PNG and SVG come from the chart that the browser has drawn, so users need no image library.
if (!window.savesChartImages) {
  window.savesChartImages = true;
  document.addEventListener("click", (event) => {
    const holder = event.target.closest("button")?.closest('[class*="st-key-image-"]');
    const plot = holder?.closest('[class*="st-key-chart-"]')?.querySelector(".js-plotly-plot");
    if (!plot) return;
    const format = holder.className.includes("st-key-image-svg-") ? "svg" : "png";
    const { heading, about, filename } = plot.layout.meta;
    const title = { text: heading, subtitle: { text: about, font: { size: 12 } }, x: 0.01, y: 1, yanchor: "top", pad: { t: 16 } };
    const layout = { ...plot.layout, title, margin: { ...plot.layout.margin, t: 130 } };
    const size = { width: 1100, height: plot.layout.height + 110, scale: format === "png" ? 2 : 1 };
    window.Plotly.downloadImage({ data: plot.data, layout }, { format, filename, ...size });
  });
}
