// What is drawn over time on the traces: bad spans, epoch boundaries, events, and each mark's ×.

import { fill, font, write } from "./drawing.js";

const BUTTON = 16;

export function drawSpans({ context, colours, left, top, right, width, height, x }, traces) {
  const { view } = traces;
  const shade = (from, to, colour, opacity) => {
    if (x(to) < left || x(from) > right) return;
    const [start, end] = [Math.max(x(from), left - 2), Math.min(x(to), right + 2)];
    fill(context, colour, opacity, start, top, end - start, height);
    for (const edge of [start, end]) fill(context, colour, 0.5, Math.round(edge), top, 1, height);
  };
  for (const { onset, duration } of traces.timeline.bad_spans) shade(onset, onset + duration, colours.muted, 0.16);
  for (const { from, to } of traces.marks.stretches) shade(from, to, colours.bad, 0.11);
  if (traces.draft) shade(Math.min(...traces.draft), Math.max(...traces.draft), colours.bad, 0.2);
  if (view.epochLength && (view.epochLength / view.span) * width > 5) {
    for (let epoch = Math.ceil(view.start / view.epochLength); x(epoch * view.epochLength) < right; epoch++) {
      fill(context, colours["line-strong"], 0.9, Math.round(x(epoch * view.epochLength)), top, 1, height);
    }
  }
}

export function drawEvents({ context, colours, left, top, right, width, height, x }, traces) {
  const { event_samples: samples, event_kinds: kinds, event_names: names } = traces.timeline;
  const places = samples.map((sample) => x(sample / traces.data.sfreq));
  const visible = [...places.keys()].filter((index) => places[index] >= left && places[index] <= right);
  const sparse = visible.length < width / 25;
  context.font = font(550);
  let [lastLine, freeFrom] = [-Infinity, -Infinity];
  for (const index of visible) {
    const [place, colour] = [Math.round(places[index]), colours.events[kinds[index] % colours.events.length]];
    if (place > lastLine) {
      fill(context, colour, 1, place, top - 6, 1, 6);
      if (sparse) fill(context, colour, 0.45, place, top, 1, height);
    }
    lastLine = place;
    if (place < freeFrom || visible.length > width / 8) continue;
    const label = (traces.view.epochLength ? `${index}: ` : "") + names[kinds[index]].slice(0, 30);
    write(context, label, place, top - 13, colour);
    freeFrom = place + context.measureText(label).width + 6;
  }
}

export function drawSpanNames({ context, colours, left, top, right, x }, traces) {
  context.font = font(550);
  for (const { onset, duration, description } of traces.timeline.bad_spans) {
    const [start, end] = [Math.max(x(onset), left) + 1, Math.min(x(onset + duration), right)];
    if (end - start < 50) continue;
    const room = Math.min(context.measureText(description).width + 8, end - start);
    fill(context, colours.muted, 1, start, top, room, 16);
    write(context, description, start + 4, top + 8, colours.surface, "left", room - 8);
  }
}

export function drawRemovers({ context, colours, left, top, right, x }, traces) {
  const inView = traces.marks.stretches.filter(({ from, to }) => x(to) > left && x(from) < right);
  traces.removers = inView.length > 40 ? [] : inView.map((mark) => {
    const [start, end] = [Math.max(x(mark.from), left), Math.min(x(mark.to), right)];
    return { x: Math.max(end - BUTTON / 2 - 3, (start + end) / 2), y: top + BUTTON / 2 + 3, places: mark.places };
  });
  context.font = "600 13px Inter, sans-serif";
  for (const remover of traces.removers) {
    context.beginPath();
    context.arc(remover.x, remover.y, BUTTON / 2, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: colours.bad }).fill();
    write(context, "×", remover.x, remover.y, colours.surface, "center");
  }
}
