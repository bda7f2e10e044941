// Mouse, touch, keys and the toolbar.

import { clamp } from "./view.js";

const DRAG_FROM = 5; // px
const KEYS = {
  ArrowLeft: "earlier", ArrowRight: "later", ArrowUp: "above", ArrowDown: "below", PageUp: "pageUp", PageDown: "pageDown",
  Home: "first", End: "last", z: "zoomIn", x: "zoomOut", 0: "whole", "+": "stronger", "=": "stronger", "-": "weaker",
  "[": "fewerRows", "]": "moreRows", d: "drift", b: "markChannel", m: "markTime", Delete: "unmarkTime", Backspace: "unmarkTime", Escape: "cancel",
};

export function connectControls(traces) {
  const { view, marks, canvas, data } = traces;
  const say = (text) => (document.getElementById("spoken").textContent = text);
  const toMillisecond = (time) => Math.min(Math.round(time * 1000) / 1000, view.duration);
  const nameOf = (channel) => data.channels[channel].name;
  const middle = () => view.goal.start + view.goal.span / 2;
  const markInMiddle = () => marks.stretches.find(({ from, to }) => from <= middle() && middle() < to);
  let tool;
  let drag = null;
  let typing = false; // a span is being marked with the keys

  function setDraft(draft) {
    traces.draft = draft;
    typing &&= draft !== null;
    view.changed();
  }

  function saveDraft() {
    const [from, to] = traces.draft.map(toMillisecond);
    setDraft(null);
    if (from !== to) marks.markTime(from, to);
  }

  // While a span is being marked, the arrows move its end and the view follows.
  function step(direction, far) {
    if (!typing) return view.go({ start: view.goal.start + direction * view.goal.span * (far ? 1 : 0.2) });
    const end = clamp(traces.draft[1] + direction * view.goal.span * (far ? 0.2 : 0.02), 0, view.duration);
    setDraft([traces.draft[0], end]);
    view.go({ start: clamp(view.goal.start, end - 0.95 * view.goal.span, end - 0.05 * view.goal.span) });
    say(`To ${toMillisecond(end)} s`);
  }

  function stepChannel(direction) {
    const { first, count } = view.group;
    view.select(view.selected === null ? view.shown[0] : clamp(view.selected + direction, first, first + count - 1));
    say(nameOf(view.selected) + (marks.channels.has(nameOf(view.selected)) ? ", bad" : ""));
  }

  const actions = {
    earlier: (far) => step(-1, far),
    later: (far) => step(1, far),
    above: () => stepChannel(-1),
    below: () => stepChannel(1),
    pageUp: () => view.go({ top: Math.round(view.goal.top - view.goal.rows) }),
    pageDown: () => view.go({ top: Math.round(view.goal.top + view.goal.rows) }),
    first: () => view.go({ start: 0 }, { glide: false }),
    last: () => view.go({ start: view.duration }, { glide: false }),
    zoomIn: () => view.zoom(0.5),
    zoomOut: () => view.zoom(2),
    whole: () => view.go({ span: view.duration }, { glide: false }),
    stronger: () => view.go({ gain: view.goal.gain * Math.SQRT2 }),
    weaker: () => view.go({ gain: view.goal.gain / Math.SQRT2 }),
    fewerRows: () => view.go({ rows: Math.floor(view.goal.rows / 1.5) }),
    moreRows: () => view.go({ rows: Math.ceil(view.goal.rows * 1.5) }),
    markChannel: () => view.selected !== null && marks.toggleChannel(nameOf(view.selected)),
    unmarkTime: () => markInMiddle() && marks.change({ remove: markInMiddle().places }),
    undo: () => marks.undo(),
    drift() {
      view.straight = !view.straight;
      view.changed();
    },
    markTime() {
      if (view.epochLength) return markInMiddle() ? actions.unmarkTime() : marks.markTime(middle());
      if (typing) return saveDraft();
      setDraft([middle(), middle()]);
      typing = true;
      say(`Marking from ${toMillisecond(middle())} s. Move with the arrows, then press M.`);
    },
    cancel() {
      drag = null;
      if (traces.draft) setDraft(null);
      else view.select(null);
    },
  };

  function choose(name) {
    tool = name;
    for (const button of document.querySelectorAll("[data-tool]")) button.setAttribute("aria-pressed", button.dataset.tool === name);
  }
  choose(matchMedia("(pointer: coarse)").matches ? "move" : "mark");

  document.getElementById("viewer").addEventListener("click", ({ target }) => {
    const { act, tool: name } = target.closest("button")?.dataset ?? {};
    if (act) actions[act]();
    if (name) choose(name);
  });

  document.addEventListener("keydown", (event) => {
    if (event.target.closest("input, select, textarea, dialog") || event.altKey) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const command = event.ctrlKey || event.metaKey;
    // Elsewhere on the page, the keys keep their usual meaning.
    const action = command ? key === "z" && !event.shiftKey && "undo" : event.target.closest("#viewer") && KEYS[key];
    if (!action) return;
    event.preventDefault();
    actions[action](event.shiftKey);
  });

  canvas.addEventListener("wheel", (event) => {
    const { box } = traces;
    const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? 30 : 1));
    if (event.ctrlKey || event.metaKey) view.zoom(Math.exp(clamp(dy, -40, 40) / 120), clamp((event.offsetX - box.left) / box.width, 0, 1));
    else if (event.altKey) view.go({ gain: view.goal.gain * Math.exp(-dy / 400) });
    else if (event.shiftKey || Math.abs(dx) > Math.abs(dy)) view.go({ start: view.goal.start + ((dx || dy) / box.width) * view.goal.span });
    else if (!view.go({ top: view.goal.top + (dy / box.height) * view.goal.rows })) return; // past the last channel, the page scrolls
    event.preventDefault();
  }, { passive: false });

  function purposeAt({ offsetX: x, offsetY: y, shiftKey, button }) {
    const { box } = traces;
    if (x > box.right) return "scrollbar";
    if (x < box.left) return "names";
    if (y < box.top || y > box.bottom || button === 1) return "move";
    return (tool === "mark") !== shiftKey ? "mark" : "move";
  }
  const removerAt = (event) => traces.removers.find(({ x, y }) => Math.hypot(x - event.offsetX, y - event.offsetY) < 12);

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button > 1 || !event.isPrimary) return;
    canvas.setPointerCapture(event.pointerId);
    drag = { purpose: purposeAt(event), x: event.offsetX, y: event.offsetY, time: traces.timeAt(event.offsetX), start: view.start, top: view.top, begun: false };
    if (drag.purpose === "scrollbar") follow(event);
  });

  function follow({ offsetX: x, offsetY: y }) {
    const { box } = traces;
    const top = drag.top - ((y - drag.y) / box.height) * view.rows;
    if (drag.purpose === "mark") setDraft([drag.time, traces.timeAt(clamp(x, box.left, box.right))]);
    else if (drag.purpose === "names") view.go({ top }, { glide: false });
    else if (drag.purpose === "move") view.go({ top, start: drag.start - ((x - drag.x) / box.width) * view.span }, { glide: false });
    else view.go({ top: ((y - box.top) / box.height) * view.group.count - view.rows / 2 }, { glide: false });
  }

  canvas.addEventListener("pointermove", (event) => {
    if (drag && (drag.begun ||= Math.hypot(event.offsetX - drag.x, event.offsetY - drag.y) > DRAG_FROM)) follow(event);
    const purpose = drag?.purpose ?? purposeAt(event);
    canvas.style.cursor = removerAt(event) ? "pointer" : { names: "pointer", mark: "crosshair", move: drag ? "grabbing" : "grab", scrollbar: "default" }[purpose];
    const hovered = traces.channelAt(event.offsetY);
    const time = traces.timeAt(event.offsetX);
    const when = traces.draft ? traces.draft.map(toMillisecond).sort((a, b) => a - b).join("–") : time.toFixed(3);
    const parts = [hovered !== null && nameOf(hovered), view.epochLength && `epoch ${Math.floor(time / view.epochLength)}`, `${when} s`];
    document.getElementById("readout").textContent = parts.slice(0, purpose === "names" ? 1 : 3).filter(Boolean).join(" · ");
    hover(hovered);
  });

  function hover(channel) {
    if (channel === traces.hovered) return;
    traces.hovered = channel;
    view.changed();
  }

  canvas.addEventListener("pointerleave", () => {
    document.getElementById("readout").textContent = "";
    hover(null);
  });

  canvas.addEventListener("pointerup", (event) => {
    if (!drag) return;
    const { purpose, begun, x } = drag;
    const channel = traces.channelAt(event.offsetY);
    drag = null;
    if (begun && purpose === "mark") return Math.abs(event.offsetX - x) > DRAG_FROM ? saveDraft() : setDraft(null);
    if (begun || purpose === "scrollbar") return;
    if (removerAt(event)) marks.change({ remove: removerAt(event).places });
    else if (channel !== null && purpose === "names") marks.toggleChannel(nameOf(channel));
    else view.select(channel === view.selected ? null : channel);
  });
  canvas.addEventListener("pointercancel", () => {
    drag = null;
    setDraft(null);
  });
}
