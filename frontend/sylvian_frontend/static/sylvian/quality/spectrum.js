// The spectrum of the channel type in view, with the selected channel on top.

import { short } from "./drawing.js";
import { axes, connectFigure, label, svg, through } from "./figure.js";

const DECADES = 9; // at most, so that a filter's stop band does not squeeze the rest

const decade = (exponent) => {
  const raised = svg("tspan", { dy: -4, "font-size": 8 }, String(exponent).replace("-", "−"));
  return svg("tspan", {}, "10", raised);
};

export function connectSpectrum(section, { view, marks, data }) {
  let shown = null;
  let asked = "";
  let absence = "Loading…";

  function parts(width, colours) {
    const values = shown ? [...shown.low, ...shown.high, ...shown.power].filter((value) => value > 0) : [];
    if (values.length < 2 || shown.frequencies.length < 2) return [label(shown ? "No spectrum: the signal is constant or too short." : absence, width / 2, 120, colours.muted)];
    const { frequencies } = shown;
    const highest = Math.ceil(Math.log10(Math.max(...values)) + 1e-9);
    const lowest = Math.max(Math.floor(Math.log10(Math.min(...values))), highest - DECADES);
    const range = [frequencies[0], frequencies.at(-1)];
    const round = [0.1, 1, 10, 100, 1000].flatMap((power) => [power, 2 * power, 5 * power]);
    const { parts: frame, x, y, box } = axes(
      width,
      colours,
      { range, log: true, title: "Frequency (Hz)", ticks: round.filter((value) => value >= range[0] && value <= range[1]).map((value) => [value, short(value)]) },
      { range: [10 ** lowest, 10 ** highest], log: true, title: `Power (${shown.unit})`, ticks: Array.from({ length: highest - lowest + 1 }, (_, step) => [10 ** (lowest + step), decade(lowest + step)]) },
    );
    // The last bin of a one-sided spectrum can be half as wide, and would look like a dip.
    const points = (power) => power.slice(0, -1).map((value, index) => (value === null ? null : [x(frequencies[index]), y(value)]));
    const line = (power, stroke, weight) => svg("path", { d: through(points(power)), stroke, "stroke-width": weight, fill: "none", "stroke-linejoin": "round" });
    const own = marks.channels.has(shown.channel) ? colours.bad : colours.accent;
    const legend = [shown.n_channels && [`Median of ${shown.n_channels}`, colours.ink], shown.channel && [shown.channel, own]].filter(Boolean);
    return [
      ...frame,
      svg("path", { d: through([...points(shown.high), ...points(shown.low).reverse()]), fill: colours["line-strong"], opacity: 0.28 }),
      line(shown.median, colours.ink, 1.4),
      line(shown.power, own, 1.1),
      ...legend.map(([text, colour], row) => label(text, box.left + 10, box.bottom - 10 - 15 * row, colour, "start", { "font-weight": 600 })),
    ];
  }

  function caption() {
    if (!shown) return "";
    const { title } = data.groups.find(({ key }) => key === shown.type);
    const count = shown.n_channels;
    const band = count ? `the median of n = ${count} channel${count > 1 ? "s" : ""} not marked bad or constant, in a band from their 5th to 95th percentile` : "one channel at a time";
    const segments = `${data.n_segments.toLocaleString("en")} segment${data.n_segments > 1 ? "s" : ""} of ${short(data.segment_samples / data.sfreq)} s`;
    return `${title}: ${band}. Welch's method on ${segments}, time that you mark included.`;
  }

  const table = () => `${data.urls.table}?type=${view.group.key}`;
  const draw = connectFigure(section, data, { title: "Power spectrum", parts, caption, table });

  async function refresh() {
    const query = new URLSearchParams({ type: view.group.key, channel: data.channels[view.selected]?.name ?? "" });
    const question = JSON.stringify([`${query}`, [...marks.channels].sort()]);
    if (question === asked || marks.state === "saving") return;
    asked = question;
    const answer = await fetch(`${data.urls.spectrum}?${query}`).then((response) => (response.ok ? response.json() : null)).catch(() => null);
    if (question !== asked) return;
    shown = answer;
    absence = "The spectrum could not be fetched. Reload the page.";
    draw();
  }

  refresh();
  return refresh;
}
