// Draws, themes and exports the figures that markup.py packs into the page.
// The Dash view and report.html both use it.
window.sylvianFigures = (() => {
  // Browsers allow about 16 WebGL contexts. Further 3D figures are stills until pointed at.
  const LIVE_SCENES = 6;
  const EXPORT_WIDTH = 680; // 180 mm, a journal's two columns
  const root = document.documentElement;
  const contents = new WeakMap(); // element -> { packed, content }
  const drawn = new Map(); // plot -> what it was last drawn from
  const scenes = new Set(); // 3D plots that hold a WebGL context, oldest first
  let shared;
  let fixedWidth = null;
  let running = false;

  async function unpack(element) {
    const { packed } = element.dataset;
    if (contents.get(element)?.packed === packed) return contents.get(element).content;
    const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
    const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"));
    const content = await new Response(stream).json();
    contents.set(element, { packed, content });
    return content;
  }

  // A copy in the dark colours. Only colour properties change, never a label that looks like one.
  function darkened(value, key = "") {
    if (Array.isArray(value)) return value.map((item) => darkened(item, key));
    if (value && typeof value === "object") {
      return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, darkened(item, name)]));
    }
    if (typeof value !== "string" || !key.includes("color")) return value;
    return value.replace(/\d+,\d+,\d+/, (light) => shared.dark[light] ?? light);
  }

  // An orthographic scene shows two units of height, however narrow its figure is.
  function fitScene({ scene, width, height, margin }) {
    const room = (2 * width) / (height - margin.t - margin.b);
    const zoom = Math.min(1, room / scene.aspectratio.x);
    for (const axis of "xyz") scene.aspectratio[axis] *= zoom;
  }

  function plotlyFigure(content, theme, width) {
    const light = {
      data: [...(shared.backdrops[content.backdrop] ?? []), ...content.data],
      layout: { ...content.layout, width, template: shared.template },
      config: shared.config,
    };
    const figure = theme === "dark" ? darkened(light) : structuredClone(light);
    if (figure.layout.scene) fitScene(figure.layout);
    return figure;
  }

  const plotOf = (element) => element.querySelector(".result-plot");
  const widthOf = (plot) => fixedWidth ?? plot.clientWidth;
  const shown = () => [...document.querySelectorAll(".result-figure")].filter((element) => !element.closest("details:not([open])"));

  function isStale(element) {
    const plot = plotOf(element);
    const last = drawn.get(plot);
    return last?.packed !== element.dataset.packed || last.theme !== root.dataset.bsTheme || last.width !== widthOf(plot);
  }

  async function draw(element) {
    const { packed, content } = contents.get(element);
    const plot = plotOf(element);
    const [theme, width] = [root.dataset.bsTheme, widthOf(plot)];
    drawn.set(plot, { packed, theme, width });
    const figure = plotlyFigure(content, theme, width);
    plot.querySelector(":scope > img")?.remove();
    await Plotly.react(plot, figure);
    element.dispatchEvent(new CustomEvent("figure-drawn", { bubbles: true, detail: { plot, content } }));
    if (!figure.layout.scene) return;
    scenes.delete(plot);
    scenes.add(plot);
    if (scenes.size > LIVE_SCENES) await freeze(scenes.values().next().value);
  }

  async function freeze(plot) {
    scenes.delete(plot);
    const src = await Plotly.toImage(plot, { format: "png", width: null, height: null, scale: 2 });
    Plotly.purge(plot);
    plot.replaceChildren(Object.assign(new Image(), { src, alt: "" }));
    plot.addEventListener("pointerenter", () => drawn.delete(plot) && refresh(), { once: true });
  }

  function distanceFromView(element) {
    const { top, bottom } = element.getBoundingClientRect();
    return Math.max(0, top - innerHeight, -bottom);
  }

  // One figure at a time, the nearest first, so that the page answers while the rest are drawn.
  async function refresh() {
    const source = document.getElementById("result-shared");
    if (running || !source) return;
    running = true;
    root.dataset.figures = "drawing";
    try {
      shared = await unpack(source);
      for (;;) {
        for (const plot of drawn.keys()) {
          if (plot.isConnected) continue;
          Plotly.purge(plot);
          drawn.delete(plot);
          scenes.delete(plot);
        }
        const stale = shown().filter(isStale);
        if (!stale.length) break;
        await Promise.all(stale.map(unpack));
        const nearest = stale.reduce((a, b) => (distanceFromView(b) < distanceFromView(a) ? b : a));
        await draw(nearest).catch(reportError); // one bad figure must not hold up the rest
        await new Promise((resume) => setTimeout(resume));
      }
    } finally {
      running = false;
      root.dataset.figures = "drawn";
    }
  }

  // Printing waits for nothing, so this draws at once. A null width fits the page again.
  function drawAt(width) {
    fixedWidth = width;
    if (width) shown().filter((element) => contents.has(element) && isStale(element)).forEach(draw);
    else refresh();
  }

  const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("%{", "&#37;{");

  // Always light, at a fixed size, and headed with what the figure shows.
  async function image(element, content, format) {
    const figure = plotlyFigure(content, "light", EXPORT_WIDTH);
    const { layout } = figure;
    const [title, ...rest] = content.heading;
    const lines = rest.flatMap((line) => line.match(/\S.{0,104}(?=\s|$)|\S{105}/g));
    const room = 40 + 15 * lines.length;
    layout.template.layout.font.family = "Helvetica, Arial, sans-serif";
    layout.margin.t += room;
    layout.title = {
      text: `<b>${literal(title)}</b>`,
      font: { size: 14 },
      subtitle: { text: lines.map(literal).join("<br>"), font: { size: 11 } },
      x: 0, xanchor: "left", y: 1, yanchor: "top", pad: { l: 12, t: 22 },
    };
    if (layout.scene) layout.scene.camera = plotOf(element).layout?.scene.camera ?? layout.scene.camera;
    const size = { width: EXPORT_WIDTH, height: layout.height + room, scale: format === "png" ? 3 : 1 };
    const data = await Plotly.toImage(figure, { format, ...size, imageDataOnly: true });
    if (format === "svg") return new Blob([data], { type: "image/svg+xml" });
    return new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))], { type: "image/png" });
  }

  document.addEventListener("click", async (event) => {
    const format = event.target.closest("[data-download]")?.dataset.download;
    if (!format) return;
    const element = event.target.closest("[data-packed]");
    const content = await unpack(element);
    const file = format === "tsv" ? new Blob([content.table], { type: "text/tab-separated-values" }) : await image(element, content, format);
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download: `${content.filename}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });

  new MutationObserver((changes) => {
    if (changes.some(({ target }) => !target.closest(".result-stage"))) refresh();
  }).observe(root, { subtree: true, childList: true, attributeFilter: ["data-packed", "data-bs-theme", "open"] });
  new ResizeObserver(refresh).observe(document.body);

  return { drawAt };
})();
