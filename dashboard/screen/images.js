// PNG and SVG come from the chart that the browser has drawn, so users need no image library.
// The heading goes above Plotly's picture and the source below it, where no legend can meet them.
window.savesChartImages ??= (() => {
  const WIDTH = 1100, MARGIN = 16, SVG = "http://www.w3.org/2000/svg";
  // A picture cannot load the page's font, and a legend laid out in that one would overflow.
  const FONT = "Arial, Helvetica, sans-serif";

  function node(tag, attributes) {
    const made = document.createElementNS(SVG, tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  }

  function wrapped(text, size) {
    const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${size}px ${FONT}` });
    const lines = [];
    for (const word of text.split(" ").filter(Boolean)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && WIDTH - 2 * MARGIN >= ruler.measureText(longer).width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  async function picture(plot, { heading, about }) {
    const { height, font, legend, margin, paper_bgcolor: paper } = plot.layout;
    const layout = { ...plot.layout, font: { ...font, family: FONT }, legend: { ...legend, maxheight: height }, margin: { ...margin, r: 30 } };
    const text = await window.Plotly.toImage({ data: plot.data, layout }, { format: "svg", width: WIDTH, height, imageDataOnly: true });
    const chart = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    const whole = node("svg", { width: WIDTH, "font-family": FONT });
    let y = MARGIN / 2;

    function write(words, size) {
      for (const textContent of wrapped(words, size))
        whole.append(Object.assign(node("text", { x: MARGIN, y: (y += 1.4 * size), "font-size": size, fill: font.color }), { textContent }));
    }

    whole.append(node("rect", { width: "100%", height: "100%", fill: paper }));
    write(heading, 18);
    chart.setAttribute("y", (y += MARGIN / 2));
    whole.append(chart);
    y += height;
    write(about, 12);
    whole.setAttribute("height", Math.ceil(y + MARGIN));
    return new Blob([new XMLSerializer().serializeToString(whole)], { type: "image/svg+xml" });
  }

  async function asPng(svg) {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: 2 * image.width, height: 2 * image.height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    URL.revokeObjectURL(image.src);
    return new Promise((done) => canvas.toBlob(done));
  }

  document.addEventListener("click", async (event) => {
    const holder = event.target.closest("button")?.closest('[class*="st-key-image-"]');
    const plot = holder?.closest('[class*="st-key-chart-"]')?.querySelector(".js-plotly-plot");
    if (!plot) return;
    const format = holder.className.includes("st-key-image-svg-") ? "svg" : "png";
    const { image } = plot.parentNode.wanted, svg = await picture(plot, image);
    const href = URL.createObjectURL(format === "png" ? await asPng(svg) : svg);
    Object.assign(document.createElement("a"), { href, download: `${image.filename}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  return true;
})();
