// The map of sensors. It shows which are in view, suggested and bad, and a click goes to one.

import { svg } from "./figure.js";
import { clamp } from "./view.js";

const HEAD = "M0-1.08A1.08 1.08 0 0 1 0 1.08A1.08 1.08 0 0 1 0-1.08M-.13-1.072L0-1.2L.13-1.072M-1.068-.16C-1.2-.2-1.2.2-1.068.16M1.068-.16C1.2-.2 1.2.2 1.068.16";
const FRAME = "M-1.12-1.12H1.12V1.12H-1.12Z";

export function connectSensors(traces) {
  const { view, marks, suggested, data } = traces;
  const [map, key, note, name] = ["sensors", "sensor-key", "sensor-note", "sensor-name"].map((id) => document.getElementById(id));
  const ring = svg("circle", { class: "sensor-ring" });
  const crosses = svg("path", { class: "sensor-cross" });
  let group, radius, drawn;
  let dots = new Map(); // channel -> its circle

  function build() {
    group = view.group;
    const { layout } = group;
    key.hidden = !layout;
    note.textContent = layout?.note ?? (group.of_brain ? "These channels have no positions. Add an electrodes or montage file to see them here." : "References and auxiliary channels have no map.");
    dots = new Map();
    if (!layout) return map.replaceChildren();
    radius = clamp(0.42 / Math.sqrt(group.count), 0.022, 0.06);
    layout.points.forEach((point, row) => {
      if (!point) return;
      const dot = svg("circle", { cx: point[0], cy: -point[1], r: radius }, svg("title", {}, data.channels[group.first + row].name));
      dot.addEventListener("click", () => view.select(group.first + row, { centre: true }));
      dots.set(group.first + row, dot);
    });
    const outline = svg("path", { class: "sensor-outline", d: layout.on_head ? HEAD : FRAME });
    map.replaceChildren(svg("svg", { viewBox: "-1.22 -1.22 2.44 2.38", role: "img", "aria-label": `Positions of ${group.title}` }, outline, ...dots.values(), crosses, ring));
  }

  return function draw() {
    const pointed = traces.hovered ?? view.selected;
    const [first, end] = view.shown;
    const state = JSON.stringify([first, end, pointed, ...marks.channels]);
    if (state === drawn) return;
    drawn = state;
    if (group !== view.group) build();
    const centre = (dot) => [dot.cx.baseVal.value, dot.cy.baseVal.value];
    let [path, arm] = ["", 1.3 * radius];
    for (const [channel, dot] of dots) {
      const own = data.channels[channel].name;
      const kind = marks.channels.has(own) ? "bad" : suggested.has(own) ? "suggested" : channel >= first && channel < end ? "shown" : "";
      dot.setAttribute("class", `sensor ${kind}`);
      if (kind === "bad") path += `M${centre(dot)}m${-arm} ${-arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`;
    }
    crosses.setAttribute("d", path);
    name.textContent = data.channels[pointed]?.name ?? "";
    const [cx, cy] = dots.has(pointed) ? centre(dots.get(pointed)) : [0, 0];
    for (const [attribute, value] of Object.entries({ cx, cy, r: dots.has(pointed) ? radius + 0.035 : 0 })) ring.setAttribute(attribute, value);
  };
}
