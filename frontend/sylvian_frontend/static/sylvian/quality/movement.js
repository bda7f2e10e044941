// Head movement against the 1 cm rule: over time, or for each coil before against after.

import { ticks } from "./drawing.js";
import { axes, connectFigure, label, svg, through } from "./figure.js";

export function connectMovement(section, { data, view }) {
  const { largest, note, times, distances, coils } = data.movement;
  const limit = data.movement_limit;
  const labelled = (values) => values.map((value) => [value, String(value)]);

  function parts(width, colours) {
    const top = 1.15 * Math.max(largest, limit);
    const across = coils.length
      ? { range: [0.5, coils.length + 0.5], title: "Marker coil", ticks: labelled(coils.map((_, index) => index + 1)) }
      : { range: [0, view.duration], title: "Time (s)", ticks: labelled(ticks(0, view.duration, width / 70)) };
    const { parts: frame, x, y, box } = axes(width, colours, across, { range: [0, top], title: "Distance (mm)", ticks: labelled(ticks(0, top, 7)) });
    const colourOf = (distance) => (distance > limit ? colours.bad : colours.accent);
    const bars = coils.flatMap((distance, index) => [
      svg("rect", { x: x(index + 1) - 14, width: 28, y: y(distance), height: box.bottom - y(distance), fill: colourOf(distance) }),
      label(distance.toFixed(1), x(index + 1), y(distance) - 5, colours.ink),
    ]);
    // Doubled, so that a position between two gaps shows as a dot.
    const points = distances.flatMap((distance, index) => (distance === null ? [null] : Array(2).fill([x(times[index]), y(distance)])));
    return [
      ...frame,
      svg("path", { d: `M${box.left} ${y(limit)}H${box.right}`, stroke: colours.bad, "stroke-dasharray": "5 4" }),
      label("1 cm", box.left + 6, y(limit) - 5, colours.bad, "start", { "font-weight": 600 }),
      ...bars,
      svg("path", { d: through(points), stroke: colours.accent, "stroke-width": 1.6, "stroke-linecap": "round", "stroke-linejoin": "round", fill: "none" }),
    ];
  }

  function caption() {
    const shown = coils.length ? `Bars are n = ${coils.length} coils.` : "The line is the coil farthest from where it was first measured.";
    const verdict = largest > limit ? "over" : "within";
    return `Up to ${largest.toFixed(1)} mm, ${verdict} the 1 cm past which Mantegna et al. (2025) excluded a block. ${shown} ${note}`;
  }

  function table() {
    const rows = coils.length ? coils.map((distance, index) => [index + 1, distance]) : times.map((time, index) => [time, distances[index]]);
    const text = [[coils.length ? "coil" : "time (s)", "distance (mm)"], ...rows].map((row) => `${row.join("\t")}\n`).join("");
    return `data:text/tab-separated-values,${encodeURIComponent(text)}`;
  }

  connectFigure(section, data, { title: "Head movement", parts, caption, table });
}
