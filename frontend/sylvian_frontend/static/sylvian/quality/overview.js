// The strip that shows the whole recording: its amplitude, events and marks, and the part in view.

import { fill, freshContext, palette, write } from "./drawing.js";

const LOUDEST = 8; // times the median amplitude, at the top of the strip

export function connectOverview(canvas, traces) {
  const { view, marks, timeline, data } = traces;
  const timeAt = (event) => ((event.offsetX - traces.box.left) / traces.box.width) * view.duration;
  let grip = null; // seconds into the view at which it is held

  canvas.addEventListener("pointerdown", (event) => {
    const within = timeAt(event) - view.start;
    grip = within >= 0 && within <= view.span ? within : view.span / 2;
    canvas.setPointerCapture(event.pointerId);
    view.go({ start: timeAt(event) - grip }, { glide: false });
  });
  canvas.addEventListener("pointermove", (event) => grip !== null && view.go({ start: timeAt(event) - grip }, { glide: false }));
  canvas.addEventListener("lostpointercapture", () => (grip = null));

  return function draw() {
    const [context, colours, { left, width }, height] = [freshContext(canvas), palette(), traces.box, canvas.clientHeight - 2];
    const x = (time) => left + (time / view.duration) * width;
    const band = (from, to, colour, opacity) => fill(context, colour, opacity, x(from), 1, Math.max(x(to) - x(from), 1.5), height);
    write(context, "All", left - 8, height / 2, colours.muted, "right");
    fill(context, colours.sunken, 1, left, 1, width, height);

    const { activity } = view.group;
    context.beginPath();
    activity.forEach((ratio, cell) => {
      const tall = ratio && Math.min(Math.max(0.25 + (0.75 * Math.log(ratio)) / Math.log(LOUDEST), 0.03), 1) * (height - 8);
      context.rect(left + (cell / activity.length) * width, height + 1 - tall, width / activity.length, tall);
    });
    Object.assign(context, { fillStyle: colours["line-strong"], globalAlpha: 0.55 }).fill();

    for (const { onset, duration } of timeline.bad_spans) band(onset, onset + duration, colours.muted, 0.4);
    for (const { from, to } of marks.stretches) band(from, to, colours.bad, 0.5);
    let last = -Infinity;
    timeline.event_samples.forEach((sample, index) => {
      const place = Math.round(x(sample / data.sfreq));
      if (place > last + 1) fill(context, colours.events[timeline.event_kinds[index] % colours.events.length], 0.8, (last = place), 1, 1, 5);
    });

    const wide = Math.max((view.span / view.duration) * width, 4);
    fill(context, colours.accent, 0.14, x(view.start), 1, wide, height);
    Object.assign(context, { strokeStyle: colours.accent, lineWidth: 1.5 }).strokeRect(x(view.start), 1, wide, height);
  };
}
