// The canvas of traces, with names, events, marks, a time axis and scale bars.

import { clipped, fill, font, freshContext, palette, roundBelow, short, ticks, write } from "./drawing.js";
import { centre, fillEnvelope, strokeLine } from "./lines.js";
import { drawEvents, drawRemovers, drawSpanNames, drawSpans } from "./overlays.js";
import { clamp } from "./view.js";

const REACH = 3; // rows past which a trace is cut off, unless it is selected or bad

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
    const within = (rectangle, ...steps) => clipped(scene.context, rectangle, () => steps.forEach((step) => step.call(this, scene, this)));
    within([0, box.top, box.right, box.height], this.#drawNames);
    this.#drawAxes(scene);
    within([box.left, 0, box.width, box.bottom], drawSpans, drawEvents);
    within([box.left, box.top, box.width, box.height], this.#drawTraces, drawSpanNames, this.#drawScaleBars, drawRemovers);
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

  // The samples at which an epoch or a stretch begins, unless they crowd the view.
  #cutsBetween(first, end) {
    const { epoch_samples: length, sfreq } = this.data;
    const count = length && Math.ceil((end - first) / length);
    const cuts = this.timeline.bad_spans.filter(({ duration }) => !duration).map(({ onset }) => Math.round(onset * sfreq));
    for (let step = 0; step < count && count <= 100; step++) cuts.push((Math.ceil(first / length) + step) * length);
    const inside = cuts.filter((sample) => sample > first && sample < end);
    return inside.length > 100 ? [] : inside;
  }

  #drawTraces({ context, colours, left, width, rowHeight, x, y }) {
    const { view, tiles } = this;
    const { sfreq, n_samples } = this.data;
    const size = tiles.sizeFor(view.span * sfreq, width);
    const firstBin = Math.max(Math.floor((view.start * sfreq) / size) - 1, 0);
    const endBin = Math.min(Math.ceil(((view.start + view.span) * sfreq) / size) + 1, Math.ceil(n_samples / size));
    tiles.want(size, [firstBin, endBin], view.shown);
    const [low, high] = [0, 1].map(() => new Float32Array(endBin - firstBin));
    const [x0, dx] = [x((firstBin * size + (size - 1) / 2) / sfreq), (size / sfreq / view.span) * width];
    const cuts = this.#cutsBetween(firstBin * size, endBin * size).map((sample) => Math.ceil(sample / size) - firstBin);
    const [first, end] = view.shown;
    const channels = Array.from({ length: end - first }, (_, row) => first + row);
    // Faulty channels are paler and go underneath, so that they hide no neighbour.
    const layer = (channel) => (channel === view.selected ? 2 : +(this.#colourOf(channel, colours, null) === null));
    for (const channel of channels.sort((a, b) => layer(a) - layer(b))) {
      tiles.read(channel, size, firstBin, low, high);
      centre(low, high, firstBin, cuts, view.straight);
      const middle = y(channel);
      const isBad = this.marks.channels.has(this.data.channels[channel].name);
      const reach = (isBad ? 0.5 : channel === view.selected ? view.rows : REACH) * rowHeight;
      const height = (value) => middle - clamp(value * view.gain * rowHeight, -reach - 2, reach + 2);
      const colour = this.#colourOf(channel, colours, colours.ink);
      const weight = channel === view.selected ? 1.3 : 0.9;
      Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: weight, globalAlpha: [0.5, 0.82, 1][layer(channel)] });
      // Cut off and not flattened, which would look like saturation.
      clipped(context, [left, middle - reach, width, 2 * reach], () => {
        if (dx > 2 && size === 1) strokeLine(context, low, x0, dx, height);
        else fillEnvelope(context, low, high, x0, dx, height, weight);
      });
    }
    context.globalAlpha = 1;
  }

  #drawScaleBars({ context, colours, right, bottom, rowHeight, y }) {
    const bar = (channel, middle, tallest) => {
      const { scale, factor, unit } = this.data.channels[channel];
      const perPixel = (scale * factor) / this.view.gain / rowHeight;
      const amount = roundBelow(tallest * perPixel);
      const [label, length] = [`${amount >= 1000 ? amount.toLocaleString("en") : short(amount)} ${unit}`.trim(), amount / perPixel];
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
}
