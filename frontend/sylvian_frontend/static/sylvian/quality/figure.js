// Small SVG figures, each defined once for the page and for its downloads.

import { palette } from "./drawing.js";

const HEIGHT = 260;
const EXPORT_WIDTH = 680; // 180 mm, a journal's two columns

export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const label = (text, x, y, fill, anchor = "middle", more = {}) => svg("text", { x, y, fill, "text-anchor": anchor, ...more }, text);

// An axis is { range, log, title, ticks: [[value, text]] }. Returns its parts and the two scales.
export function axes(width, colours, across, up) {
  const box = { left: 56, right: width - 12, top: 10, bottom: HEIGHT - 40 };
  const scale = ({ range, log }, from, to) => {
    const warp = log ? Math.log : (value) => value;
    const [low, high] = range.map(warp);
    return (value) => +(from + Math.min(Math.max((warp(value) - low) / (high - low), 0), 1) * (to - from)).toFixed(2);
  };
  const [x, y] = [scale(across, box.left, box.right), scale(up, box.bottom, box.top)];
  const line = (d, stroke) => svg("path", { d, stroke, fill: "none" });
  const parts = [
    ...up.ticks.flatMap(([value, text]) => [line(`M${box.left} ${y(value)}H${box.right}`, colours.sunken), label(text, box.left - 7, y(value) + 4, colours.muted, "end")]),
    ...across.ticks.flatMap(([value, text]) => [line(`M${x(value)} ${box.bottom}v4`, colours.muted), label(text, x(value), box.bottom + 17, colours.muted)]),
    line(`M${box.left} ${box.top}V${box.bottom}H${box.right}`, colours.muted),
    label(across.title, (box.left + box.right) / 2, HEIGHT - 5, colours.ink, "middle", { "font-size": 12 }),
    label(up.title, -(box.top + box.bottom) / 2, 12, colours.ink, "middle", { "font-size": 12, transform: "rotate(-90)" }),
  ];
  return { parts, x, y, box };
}

// A path through [x, y] points, lifted at each null.
export const through = (points) => points.map((point, index) => (point ? `${points[index - 1] ? "L" : "M"}${point}` : "")).join("");

// `figure` has a title, and caption(), parts(width, colours) and table(), which gives a URL.
export function connectFigure(section, data, figure) {
  const plot = section.querySelector(".plot");

  function draw() {
    if (plot.clientWidth < 100) return;
    const attributes = { width: plot.clientWidth, height: HEIGHT, "font-size": 11, role: "img", "aria-label": figure.title };
    plot.replaceChildren(svg("svg", attributes, ...figure.parts(plot.clientWidth, palette())));
    section.querySelector(".caption").textContent = figure.caption();
  }

  // Always light, at a fixed size, and headed with what it shows.
  function standalone() {
    const colours = palette("light");
    const lines = `${data.simulated ? "Simulated data. " : ""}${data.name}. ${figure.caption()}`.match(/\S.{0,114}(?=\s|$)|\S{115}/g);
    const room = 40 + 15 * lines.length;
    const image = svg(
      "svg",
      { width: EXPORT_WIDTH, height: HEIGHT + room + 8, "font-size": 11, "font-family": "Helvetica, Arial, sans-serif" },
      svg("rect", { width: "100%", height: "100%", fill: colours.surface }),
      label(figure.title, 12, 22, colours.ink, "start", { "font-size": 14, "font-weight": "bold" }),
      ...lines.map((line, index) => label(line, 12, 40 + 15 * index, colours.muted, "start")),
      svg("g", { transform: `translate(8 ${room})` }, ...figure.parts(EXPORT_WIDTH - 16, colours)),
    );
    return `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(image))}`;
  }

  async function png() {
    const image = Object.assign(new Image(), { src: standalone() });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: 3 * image.width, height: 3 * image.height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.toDataURL();
  }

  section.addEventListener("click", async ({ target }) => {
    const format = target.dataset.save;
    if (!format) return;
    const href = await { svg: standalone, png, tsv: figure.table }[format]();
    const download = `${data.name}_${data.simulated ? "simulated_" : ""}${section.id}.${format}`;
    Object.assign(document.createElement("a"), { href, download }).click();
  });
  new ResizeObserver(draw).observe(plot);
  new MutationObserver(draw).observe(document.documentElement, { attributeFilter: ["data-bs-theme"] });
  return draw;
}
