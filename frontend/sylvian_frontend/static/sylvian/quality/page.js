// A recording's quality page: puts its parts together and keeps them in step.

import { connectControls } from "./controls.js";
import { short } from "./drawing.js";
import { Marks } from "./marks.js";
import { connectMovement } from "./movement.js";
import { connectOverview } from "./overview.js";
import { connectSensors } from "./sensors.js";
import { connectSpectrum } from "./spectrum.js";
import { Tiles } from "./tiles.js";
import { Traces } from "./traces.js";
import { View } from "./view.js";

const ROW_HEIGHT = 22;
const SETTLED_AFTER = 150; // ms
const STATES = { saving: "Saving…", saved: "Saved", failed: "Not saved" };

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("viewer-data").textContent);
const canvas = element("traces");
const view = new View(data, Math.round((canvas.clientHeight - 48) / ROW_HEIGHT));
const marks = new Marks(data);
const tiles = new Tiles(data, { onArrival: redraw, onTrouble: report });
const timeline = { event_names: [], event_samples: [], event_kinds: [], bad_spans: [] };
const suggested = new Set(data.suggestions.map(({ channel }) => channel));
const traces = new Traces(canvas, { view, tiles, marks, timeline, suggested });

connectControls(traces);
const drawOverview = connectOverview(element("overview"), traces);
const drawSensors = connectSensors(traces);
const refreshSpectrum = connectSpectrum(element("spectrum"), traces);
if (document.querySelector("#movement .plot")) connectMovement(element("movement"), traces);

function report(problem) {
  element("trouble").hidden = !problem;
  element("trouble").lastElementChild.textContent = problem;
}

let lastFrame = null; // null while no frame is asked for
function redraw() {
  if (lastFrame !== null) return;
  lastFrame = performance.now();
  requestAnimationFrame(() => {
    const moving = view.advance(Math.max(performance.now() - lastFrame, 16));
    lastFrame = null;
    traces.draw();
    drawOverview();
    drawSensors();
    canvas.setAttribute("aria-busy", moving || !tiles.complete);
    if (moving) redraw();
  });
}

let settling;
function showView() {
  const { span, gain, rows } = view.goal;
  element("group").value = view.group.key;
  element("span-text").textContent = span < 120 ? `${short(span, 2)} s` : `${short(span / 60, 2)} min`;
  element("gain-text").textContent = `×${short(gain, 2)}`;
  element("rows-text").textContent = `${rows} ch`;
  element("drift").setAttribute("aria-pressed", view.straight);
  redraw();
}
view.addEventListener("change", () => {
  showView();
  clearTimeout(settling);
  settling = setTimeout(() => {
    view.writeAddress();
    refreshSpectrum();
  }, SETTLED_AFTER);
});
element("group").addEventListener("change", ({ target }) => view.showGroup(data.groups.find(({ key }) => key === target.value)));

marks.addEventListener("change", () => {
  Object.assign(element("save-state"), { textContent: STATES[marks.state] ?? "" }).dataset.state = marks.state;
  element("undo").disabled = !marks.canUndo;
  report(marks.problem && `A mark was not saved. ${marks.problem}`);
  refreshSpectrum();
  redraw();
});

const panels = {};
marks.addEventListener("answer", ({ detail }) => {
  for (const [id, html] of Object.entries(detail).filter(([name, text]) => panels[name] !== text)) {
    const panel = element(id);
    const buttons = () => [...panel.querySelectorAll("button")];
    const place = buttons().indexOf(document.activeElement);
    panel.innerHTML = panels[id] = html;
    if (place >= 0) (buttons()[place] ?? buttons().at(-1) ?? panel).focus({ preventScroll: true });
  }
});

async function change(what) {
  const problem = await marks.change(what);
  element("form-error").textContent = problem;
  return !problem;
}

document.addEventListener("click", ({ target }) => {
  const asked = target.closest("button")?.dataset ?? {};
  if (asked.change) return change(JSON.parse(asked.change));
  if (asked.channel) view.select(view.indexOf(asked.channel), { centre: true });
  else if (asked.from) view.showTime(+asked.from, +asked.to);
  else if (asked.epoch) view.showTime(asked.epoch * view.epochLength, (+asked.epoch + 1) * view.epochLength);
  else return;
  canvas.scrollIntoView({ block: "nearest" });
  canvas.focus({ preventScroll: true });
});

const forms = {
  "channel-form": ({ channel }) => ({ channels: [view.indexOf(channel) === null ? channel.trim() : channel] }),
  "time-form": ({ epoch, from, to }) => (epoch ? { epochs: [+epoch] } : { spans: [{ onset: +from, duration: to - from }] }),
};
for (const [id, places] of Object.entries(forms)) {
  element(id).addEventListener("submit", async (event) => {
    event.preventDefault();
    if (await change({ add: places(Object.fromEntries(new FormData(event.target))) })) event.target.reset();
  });
}
element("channel-names").append(...data.channels.map(({ name }) => new Option("", name)));

fetch(data.urls.timeline)
  .then((response) => (response.ok ? response.json() : Promise.reject()))
  .then((found) => Object.assign(timeline, found) && redraw())
  .catch(() => report("The events and the file's bad spans could not be fetched. Reload the page."));
new ResizeObserver(redraw).observe(canvas);
new MutationObserver(redraw).observe(document.documentElement, { attributeFilter: ["data-bs-theme"] });
document.fonts.ready.then(redraw);
showView();
canvas.focus({ preventScroll: true, focusVisible: false });
