// The canvas of traces, with names, events, marks, a time axis and scale bars.

import { fill, font, freshContext, palette, roundBelow, short, ticks, write } from "./drawing.js";
import { clamp } from "./view.js";

const REACH = 3; // rows past which a trace is cut off
const BUTTON = 16;

export class Traces {
  hovered = null; // a channel
  draft = null; // [from, to] of the span that is being marked
  removers = []; // where each visible mark's × is, and what it removes

  constructor(canvas, { view, tiles, marks, timeline, suggested }) {
    Object.assign(this, { canvas, view, tiles, marks, timeline, suggested, data: view.data });
    this.longestName = Math.max(...this.data.channels.map(({ name }) => name.length));
  }

  get box() {
    const [left, top] = [clamp(28 + 6.4 * this.longestName, 56, 140), 24];
    const [right, bottom] = [this.canvas.clientWidth - 16, this.canvas.clientHeight - 24];
    return { left, top, right, bottom, width: right - left, height: bottom - top };
  }

  timeAt(x) {
    const { box, view } = this;
    return clamp(view.start + ((x - box.left) / box.width) * view.span, 0, view.duration);
  }

  channelAt(y) {
    const { box, view } = this;
    if (y < box.top || y >= box.bottom) return null;
    return view.group.first + Math.min(Math.floor(view.top + ((y - box.top) / box.height) * view.rows), view.group.count - 1);
  }

  draw() {
    const { box, view } = this;
    if (box.width < 20) return;
    const rowHeight = box.height / view.rows;
    const scene = {
      ...box,
      rowHeight,
      context: freshContext(this.canvas),
      colours: palette(),
      x: (time) => box.left + ((time - view.start) / view.span) * box.width,
      y: (channel) => box.top + (channel - view.group.first - view.top + 0.5) * rowHeight,
    };
    const clipped = (rectangle, ...steps) => {
      scene.context.save();
      scene.context.beginPath();
      scene.context.rect(...rectangle);
      scene.context.clip();
      for (const step of steps) step.call(this, scene);
      scene.context.restore();
    };
    clipped([0, box.top, box.right, box.height], this.#drawNames);
    this.#drawAxes(scene);
    clipped([box.left, 0, box.width, box.bottom], this.#drawSpans, this.#drawEvents);
    clipped([box.left, box.top, box.width, box.height], this.#drawTraces, this.#drawScaleBars, this.#drawRemovers);
  }

  #colourOf(channel, colours, usual) {
    const { name } = this.data.channels[channel];
    if (this.marks.channels.has(name)) return colours.bad;
    if (channel === this.view.selected) return colours.accent;
    return this.suggested.has(name) ? colours.warn : usual;
  }

  #drawNames({ context, colours, left, right, rowHeight, y }) {
    const [first, end] = this.view.shown;
    const every = Math.ceil(11 / rowHeight);
    for (let channel = first; channel < end; channel++) {
      const { name } = this.data.channels[channel];
      const [bad, selected] = [this.marks.channels.has(name), channel === this.view.selected];
      if (selected || channel === this.hovered) fill(context, colours[selected ? "accent-soft" : "sunken"], 0.75, 0, y(channel) - rowHeight / 2, right, rowHeight);
      const colour = this.#colourOf(channel, colours, colours.muted);
      context.font = font(colour === colours.muted ? 450 : 620);
      if (bad || this.suggested.has(name)) write(context, bad ? "×" : "?", 10, y(channel), colour, "center");
      if (channel % every === 0) write(context, name, left - 8, y(channel), colour, "right", left - 24);
    }
  }

  #drawAxes({ context, colours, left, top, right, bottom, width, height, x }) {
    const { view } = this;
    for (const time of ticks(view.start, view.start + view.span, width / 70)) {
      if (!view.epochLength) fill(context, colours.line, 0.55, Math.round(x(time)), top, 1, height);
      fill(context, colours["line-strong"], 1, Math.round(x(time)), bottom, 1, 4);
      write(context, `${time} s`, Math.min(x(time), right - 6), bottom + 14, colours.muted, "center");
    }
    fill(context, colours.line, 1, left, bottom, width, 1);
    if (view.rows < view.group.count) {
      const each = height / view.group.count;
      fill(context, colours.sunken, 1, right + 6, top, 5, height);
      fill(context, colours["line-strong"], 0.8, right + 6, top + view.top * each, 5, view.rows * each);
    }
  }

  #drawSpans({ context, colours, left, top, right, bottom, width, height, x }) {
    const { view } = this;
    const shade = (from, to, colour, opacity, label) => {
      if (x(to) < left || x(from) > right) return;
      const [start, end] = [Math.max(x(from), left - 2), Math.min(x(to), right + 2)];
      fill(context, colour, opacity, start, top, end - start, height);
      for (const edge of [start, end]) fill(context, colour, 0.5, Math.round(edge), top, 1, height);
      if (label && end - start > 70) write(context, label, start + 5, bottom - 7, colour, "left", end - start - 10);
    };
    for (const { onset, duration, description } of this.timeline.bad_spans) shade(onset, onset + duration, colours.muted, 0.16, description);
    for (const { from, to } of this.marks.stretches) shade(from, to, colours.bad, 0.11);
    if (this.draft) shade(Math.min(...this.draft), Math.max(...this.draft), colours.bad, 0.2);
    if (view.epochLength && (view.epochLength / view.span) * width > 5) {
      for (let epoch = Math.ceil(view.start / view.epochLength); x(epoch * view.epochLength) < right; epoch++) {
        fill(context, colours["line-strong"], 0.9, Math.round(x(epoch * view.epochLength)), top, 1, height);
      }
    }
  }

  #drawEvents({ context, colours, left, top, right, width, height, x }) {
    const { event_samples: samples, event_kinds: kinds, event_names: names } = this.timeline;
    const places = samples.map((sample) => x(sample / this.data.sfreq));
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
      const label = (this.view.epochLength ? `${index}: ` : "") + names[kinds[index]].slice(0, 30);
      write(context, label, place, top - 13, colour);
      freeFrom = place + context.measureText(label).width + 6;
    }
  }

  #drawTraces({ context, colours, width, rowHeight, x, y }) {
    const { view, tiles } = this;
    const { sfreq, n_samples } = this.data;
    const size = tiles.sizeFor(view.span * sfreq, width);
    const firstBin = Math.max(Math.floor((view.start * sfreq) / size) - 1, 0);
    const endBin = Math.min(Math.ceil(((view.start + view.span) * sfreq) / size) + 1, Math.ceil(n_samples / size));
    tiles.want(size, [firstBin, endBin], view.shown);
    const [low, high] = [0, 1].map(() => new Float32Array(endBin - firstBin));
    const [x0, dx] = [x((firstBin * size + (size - 1) / 2) / sfreq), (size / sfreq / view.span) * width];
    for (let [channel, end] = view.shown; channel < end; channel++) {
      tiles.read(channel, size, firstBin, low, high);
      const [level, middle] = [baseline(low, high, firstBin), y(channel)];
      const height = (value) => middle - clamp((value - level) * view.gain, -REACH, REACH) * rowHeight;
      const colour = this.#colourOf(channel, colours, colours.ink);
      const weight = channel === view.selected ? 1.3 : 0.9;
      Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: weight, globalAlpha: colour === colours.ink ? 0.82 : 0.9 });
      if (dx > 2 && size === 1) strokeLine(context, low, x0, dx, height);
      else fillEnvelope(context, low, high, x0, dx, height, weight);
    }
    context.globalAlpha = 1;
  }

  #drawScaleBars({ context, colours, right, bottom, rowHeight, y }) {
    const bar = (channel, middle, tallest) => {
      const { scale, factor, unit } = this.data.channels[channel];
      const perPixel = (scale * factor) / this.view.gain / rowHeight;
      const amount = roundBelow(tallest * perPixel);
      const [label, length] = [`${short(amount)} ${unit}`.trim(), amount / perPixel];
      const [room, tall] = [context.measureText(label).width + 20, Math.max(length + 6, 14)];
      fill(context, colours.surface, 0.9, right - room, middle - tall / 2, room, tall);
      fill(context, colours.accent, 1, right - 7, middle - length / 2, 2, length);
      write(context, label, right - 13, middle, colours.accent, "right");
    };
    context.font = font(600);
    const [first, end] = this.view.shown;
    if (this.view.group.of_brain) bar(first, bottom - 28, 46);
    else for (let channel = first; channel < end; channel++) bar(channel, y(channel), Math.min(rowHeight * 0.8, 46));
  }

  #drawRemovers({ context, colours, left, top, right, x }) {
    const inView = this.marks.stretches.filter(({ from, to }) => x(to) > left && x(from) < right);
    this.removers = inView.length > 40 ? [] : inView.map((mark) => {
      const [start, end] = [Math.max(x(mark.from), left), Math.min(x(mark.to), right)];
      return { x: Math.max(end - BUTTON / 2 - 3, (start + end) / 2), y: top + BUTTON / 2 + 3, places: mark.places };
    });
    context.font = "600 13px Inter, sans-serif";
    for (const remover of this.removers) {
      context.beginPath();
      context.arc(remover.x, remover.y, BUTTON / 2, 0, 2 * Math.PI);
      Object.assign(context, { fillStyle: colours.bad }).fill();
      write(context, "×", remover.x, remover.y, colours.surface, "center");
    }
  }
}

// The mean of the middle half of the values, which a spike does not move. The bins that it looks
// at are fixed in time, so that a trace does not tremble as it scrolls.
function baseline(low, high, firstBin) {
  const every = low.length > 256 ? 7 : 1;
  const values = [];
  for (let bin = (every - (firstBin % every)) % every; bin < low.length; bin += every) {
    if (!Number.isNaN(low[bin])) values.push((low[bin] + high[bin]) / 2);
  }
  const middle = Float32Array.from(values).sort().subarray(values.length >> 2, values.length - (values.length >> 2));
  return middle.reduce((sum, value) => sum + value, 0) / middle.length || 0;
}

function strokeLine(context, values, x0, dx, height) {
  context.beginPath();
  values.forEach((value, bin) => {
    if (!Number.isNaN(value)) context[Number.isNaN(values[bin - 1]) ? "moveTo" : "lineTo"](x0 + bin * dx, height(value));
  });
  context.stroke();
}

// A bar for each column of pixels, from the least to the greatest value in it and joined to the
// last. A path that zigzags so densely would take many times as long to draw.
function fillEnvelope(context, low, high, x0, dx, height, weight) {
  const pixel = 1 / devicePixelRatio;
  let [lastLeast, lastMost] = [NaN, NaN];
  for (let bin = 0; bin < low.length; ) {
    const column = Math.floor((x0 + bin * dx) / pixel);
    let [least, most, next] = [Infinity, -Infinity, column];
    for (; bin < low.length && next === column; next = Math.floor((x0 + ++bin * dx) / pixel)) {
      if (low[bin] < least) least = low[bin];
      if (high[bin] > most) most = high[bin];
    }
    if (least <= most) {
      const [upper, lower] = [height(lastLeast > most ? lastLeast : most), height(lastMost < least ? lastMost : least)];
      context.fillRect(column * pixel, upper - weight / 2, Math.max(next - column, 1) * pixel, lower - upper + weight);
    }
    [lastLeast, lastMost] = least <= most ? [least, most] : [NaN, NaN];
  }
}
