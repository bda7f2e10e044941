// Draws, themes and exports the figures that figure_markup.py packs into the page.
// The Dash view and report.html both use it.
window.sylvianFigures = (() => {
  // Browsers allow about 16 WebGL contexts. Further 3D figures are stills until pointed at.
  const LIVE_SCENES = 6;
  const NEAR = 200; // pixels from the screen
  const PAUSE = 2000; // ms without work or input, after which the figures further away are drawn
  const TYPES = {
    svg: "image/svg+xml",
    png: "image/png",
    tsv: "text/tab-separated-values",
    xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    bib: "application/x-bibtex",
  };
  const root = document.documentElement;
  const contents = new WeakMap(); // element -> { packed, content }
  const drawn = new Map(); // plot -> what it was last drawn from
  const scenes = new Set(); // 3D plots that hold a WebGL context, oldest first
  const painters = []; // each may change a figure before Plotly gets it
  let shared;
  let fixedWidth = null;
  let running = false;
  let quietFrom = 0;
  let timer;

  const bytesOf = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

  async function unpack(element) {
    const { packed } = element.dataset;
    if (contents.get(element)?.packed === packed) return contents.get(element).content;
    const stream = new Response(bytesOf(packed)).body.pipeThrough(new DecompressionStream("gzip"));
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
    const room = (2 * (width - margin.l - margin.r)) / (height - margin.t - margin.b);
    const zoom = Math.min(1, room / scene.aspectratio.x);
    for (const axis of "xyz") scene.aspectratio[axis] *= zoom;
  }

  const lightFigure = (content, layout) => ({
    data: [...(shared.backdrops[content.backdrop] ?? []), ...content.data],
    layout: { ...content.layout, ...layout, template: shared.template },
    config: shared.config,
  });

  function plotlyFigure(content, theme, width) {
    const light = lightFigure(content, { width });
    const figure = theme === "dark" ? darkened(light) : structuredClone(light);
    if (figure.layout.scene) fitScene(figure.layout);
    for (const paint of painters) paint(figure, content);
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
    // The same scene keeps its camera, even while it is being turned.
    const { scene, uirevision } = content.layout;
    const camera = scene && plot.layout?.uirevision === uirevision && plot._fullLayout?.scene?._scene?.getCamera();
    drawn.set(plot, { packed, theme, width });
    const figure = plotlyFigure(content, theme, width);
    if (camera) figure.layout.scene.camera = camera;
    plot.querySelector(":scope > :is(img, svg)")?.remove();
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
    reviveOnPointing(plot);
  }

  function reviveOnPointing(plot) {
    plot.addEventListener("pointerenter", () => drawn.delete(plot) && refresh(), { once: true });
  }

  function distanceFromView(element) {
    const { top, bottom } = element.getBoundingClientRect();
    return Math.max(0, top - innerHeight, -bottom);
  }

  const isAwaitingAnswer = () => document.querySelector('.result[aria-busy="true"], #finding:empty');
  const postpone = () => (quietFrom = performance.now() + PAUSE);

  // One figure at a time, the nearest first. Those out of sight wait for a pause, since the next
  // pick would make them stale. `data-figures` is "ready" while only they are left, then "drawn".
  // It stays "drawing" while the page awaits the server, whose answer brings other figures.
  async function refresh() {
    const source = document.getElementById("result-shared");
    if (running || !source) return;
    running = true;
    clearTimeout(timer);
    root.dataset.figures = "drawing";
    let reached = "drawn";
    try {
      shared = await unpack(source);
      // Those in closed chapters too, since printing cannot wait for that.
      await Promise.all([...document.querySelectorAll(".result-figure")].map(unpack));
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
        const isNear = distanceFromView(nearest) < NEAR;
        if (!isNear && performance.now() < quietFrom) {
          timer = setTimeout(refresh, quietFrom - performance.now());
          reached = "ready";
          break;
        }
        await draw(nearest).catch(reportError); // one bad figure must not hold up the rest
        if (isNear) postpone();
        await new Promise((resume) => setTimeout(resume));
      }
    } finally {
      running = false;
      if (!isAwaitingAnswer()) root.dataset.figures = reached;
    }
  }

  // A 3D figure on paper. However many there are, they take one WebGL context at a time.
  function drawStill(element) {
    const plot = plotOf(element);
    const { packed, content } = contents.get(element);
    const [theme, width] = [root.dataset.bsTheme, widthOf(plot)];
    const figure = plotlyFigure(content, theme, width);
    figure.layout.scene.camera = plot.layout?.scene.camera ?? figure.layout.scene.camera;
    Plotly.purge(plot);
    scenes.delete(plot);
    plot.replaceChildren();
    drawn.set(plot, { packed, theme, width });
    Plotly.newPlot(plot, figure).catch(() => {}); // what is left of it has no plot by then
    const svg = new DOMParser().parseFromString(Plotly.Snapshot.toSVG(plot, "svg", 2), "image/svg+xml");
    Plotly.purge(plot);
    plot.replaceChildren(svg.documentElement);
    if (!fixedWidth) reviveOnPointing(plot);
  }

  // A null width fits the page again.
  function drawAt(width) {
    fixedWidth = width;
    if (width) drawAtOnce();
    else refresh();
  }

  // Printing waits for nothing.
  function drawAtOnce() {
    for (const element of shown().filter((each) => contents.has(each) && isStale(each))) {
      try {
        if (contents.get(element).content.layout.scene) drawStill(element);
        else draw(element);
      } catch (error) {
        reportError(error);
      }
    }
  }

  // Plotly shifts a text and also its first line. Browsers heed only the line's shift, but other
  // programs add the two, and print that line over the next.
  function portable(svg) {
    const drawing = new DOMParser().parseFromString(svg, "image/svg+xml");
    for (const line of drawing.querySelectorAll("text[dy] > tspan[dy]:first-child")) line.parentNode.removeAttribute("dy");
    return new XMLSerializer().serializeToString(drawing);
  }

  // Always light, at a fixed size, and headed with what the figure shows: see exports.py.
  async function image(element, content, format) {
    shared ??= await unpack(document.getElementById("result-shared"));
    const figure = structuredClone(lightFigure(content, content.paper));
    for (const paint of painters) paint(figure, content);
    const { layout } = figure;
    if (layout.scene) layout.scene.camera = plotOf(element)?.layout?.scene.camera ?? layout.scene.camera;
    const size = { width: layout.width, height: layout.height, scale: format === "png" ? 3 : 1 };
    const data = await Plotly.toImage(figure, { format, ...size, imageDataOnly: true });
    return format === "svg" ? portable(data) : bytesOf(data);
  }

  async function workbookOf({ xlsx, xlsxAt }) {
    if (xlsx) return bytesOf(xlsx);
    const answer = await fetch(xlsxAt, { redirect: "manual" });
    if (answer.ok) return answer.blob();
    location.reload(); // which shows why: signed out, or no longer allowed
    throw new Error("The workbook was refused.");
  }

  async function fileOf(element, format) {
    const content = await unpack(element);
    const packed = { tsv: () => content.table, xlsx: () => workbookOf(content), bib: () => content.bib }[format];
    const body = await (packed ? packed() : image(element, content, format));
    return new File([body], `${content.filename}.${format}`, { type: TYPES[format] });
  }

  function save(file) {
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download: file.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  // navigator.clipboard is missing on a server without HTTPS, and refused in a sandbox.
  function copy(text, button) {
    const field = Object.assign(document.createElement("textarea"), { value: text });
    field.style = "position: fixed; opacity: 0";
    document.body.append(field);
    field.select();
    button.textContent = document.execCommand("copy") ? "Copied" : "Select the text to copy it";
    field.remove();
    button.focus();
  }

  document.addEventListener("click", async ({ target }) => {
    const button = target.closest("[data-packed] :is([data-download], [data-clipboard])");
    if (!button) return;
    const element = button.closest("[data-packed]");
    if (button.dataset.download) save(await fileOf(element, button.dataset.download));
    else copy((await unpack(element)).text, button);
  });

  document.addEventListener("click", async ({ target }) => {
    if (!target.matches(".result-views button")) return;
    const element = target.closest(".result-figure");
    if (!scenes.has(plotOf(element))) await unpack(element).then(() => draw(element));
    await Plotly.relayout(plotOf(element), { "scene.camera.eye": JSON.parse(target.dataset.eye), "scene.camera.center": { x: 0, y: 0, z: 0 } });
  });

  new MutationObserver((changes) => {
    if (changes.some(({ target }) => !target.closest(".result-stage"))) refresh();
  }).observe(root, { subtree: true, childList: true, attributeFilter: ["data-packed", "data-bs-theme", "open", "aria-busy"] });
  new ResizeObserver(refresh).observe(document.body);
  for (const name of ["scroll", "resize"]) addEventListener(name, () => root.dataset.figures === "ready" && refresh());
  for (const name of ["pointerdown", "keydown", "input"]) addEventListener(name, postpone, { capture: true });
  addEventListener("beforeprint", drawAtOnce);

  return { drawAt, drawAtOnce, draw, painters, unpack, fileOf, save };
})();
