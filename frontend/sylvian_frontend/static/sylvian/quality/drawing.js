// Colours, round numbers and canvases, for all that the page draws.

const NAMES = ["surface", "sunken", "line", "line-strong", "ink", "muted", "accent", "accent-soft", "warn", "warn-soft", "bad", "bad-soft"];
// From Okabe and Ito's palette, as in the results. Every event is also named.
const EVENTS = { light: ["#0072b2", "#008a64", "#967d00"], dark: ["#56b4e9", "#40c8a0", "#e1d25a"] };
const palettes = {};

export function palette(theme = document.documentElement.dataset.bsTheme) {
  if (!palettes[theme]) {
    const probe = document.body.appendChild(document.createElement("span"));
    probe.dataset.bsTheme = theme;
    const style = getComputedStyle(probe);
    palettes[theme] = { events: EVENTS[theme], ...Object.fromEntries(NAMES.map((name) => [name, style.getPropertyValue(`--${name}`).trim()])) };
    probe.remove();
  }
  return palettes[theme];
}

// The largest of 1, 2, 5, 10... that is at most `value`.
export function roundBelow(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [5, 2, 1, 0.5].find((step) => step * power <= value);
}

export function ticks(from, to, most) {
  const step = roundBelow((2.5 * (to - from)) / most);
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, index) => +((first + index) * step).toPrecision(12));
}

export const short = (value, digits = 3) => String(+value.toPrecision(digits));

// A cleared context that draws in CSS pixels and is sharp on any screen.
export function freshContext(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  return Object.assign(context, { font: font(), textBaseline: "middle", textAlign: "left", lineJoin: "bevel" });
}

export const font = (weight = 450) => `${weight} 11px Inter, system-ui, sans-serif`;

export function clipped(context, rectangle, draw) {
  context.save();
  context.beginPath();
  context.rect(...rectangle);
  context.clip();
  draw();
  context.restore();
}

export function fill(context, colour, opacity, ...rectangle) {
  Object.assign(context, { fillStyle: colour, globalAlpha: opacity }).fillRect(...rectangle);
  context.globalAlpha = 1;
}

export function write(context, text, x, y, colour, textAlign = "left", widest = undefined) {
  Object.assign(context, { fillStyle: colour, textAlign }).fillText(text, x, y, widest);
}
