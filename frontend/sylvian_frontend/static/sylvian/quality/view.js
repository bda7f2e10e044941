// What the viewer shows: which channels, which stretch of time, and how large. It lives in the URL.

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

const GLIDE = 55; // ms in which the view covers most of the way to where it is going
const MOST_ROWS = 100;
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

export class View extends EventTarget {
  constructor(data, usualRows) {
    super();
    this.data = data;
    this.duration = data.n_samples / data.sfreq;
    this.epochLength = data.epoch_samples / data.sfreq;
    this.usualRows = usualRows;
    const query = new URLSearchParams(location.search);
    const number = (name, usual) => (query.get(name) && Number.isFinite(+query.get(name)) ? +query.get(name) : usual);
    this.straight = query.get("drift") === "hidden";
    this.selected = this.indexOf(query.get("channel"));
    this.group = this.groupOf(this.selected) ?? data.groups.find(({ key }) => key === query.get("type")) ?? data.groups[0];
    const top = number("top", this.selected === null ? 0 : this.selected - this.group.first - 3);
    this.goal = this.#limited({ start: number("t", 0), span: number("span", 10), top, rows: number("rows", this.#fittingRows()), gain: number("gain", 1) });
    Object.assign(this, this.goal);
  }

  indexOf(name) {
    const index = this.data.channels.findIndex((channel) => channel.name === name);
    return index < 0 ? null : index;
  }

  groupOf(index) {
    return this.data.groups.find(({ first, count }) => index !== null && index >= first && index < first + count);
  }

  // The channels that are at least partly in view, as [first, past the last] in `data.channels`.
  get shown() {
    const { first, count } = this.group;
    return [first + Math.floor(this.top), first + Math.min(Math.ceil(this.top + this.rows - 1e-6), count)];
  }

  // Returns whether anything changed. A drag moves at once, and a key or button glides.
  go(changes, { glide = true } = {}) {
    const before = JSON.stringify(this.goal);
    this.goal = this.#limited({ ...this.goal, ...changes });
    if (!glide || stillness.matches) Object.assign(this, this.goal);
    this.changed();
    return JSON.stringify(this.goal) !== before;
  }

  // `at` is the share of the width that stays in place.
  zoom(factor, at = 0.5) {
    const { span } = this.#limited({ ...this.goal, span: this.goal.span * factor });
    this.go({ span, start: this.goal.start + (this.goal.span - span) * at });
  }

  showTime(from, to) {
    const span = Math.max(this.goal.span, (to - from) * 1.25);
    this.go({ span, start: (from + to - span) / 2 });
  }

  showGroup(group) {
    if (group === this.group) return;
    this.group = group;
    this.selected = null;
    this.go({ top: 0, gain: 1, rows: this.#fittingRows() }, { glide: false });
  }

  select(index, { centre = false } = {}) {
    if (index !== null) this.showGroup(this.groupOf(index));
    this.selected = index;
    const [row, { top, rows }] = [index - this.group.first, this.goal];
    if (index === null || (row >= top && row + 1 <= top + rows)) this.changed();
    else this.go({ top: centre ? Math.round(row - rows / 2) : clamp(top, row + 1 - rows, row) });
  }

  // Moves towards the goal, and returns whether there is still a way to go.
  advance(elapsed) {
    const share = 1 - Math.exp(-elapsed / GLIDE);
    const near = { start: this.span / 2000, span: this.span / 2000, top: 0.01, rows: 0.01, gain: this.gain / 200 };
    const far = Object.keys(near).some((key) => Math.abs(this.goal[key] - this[key]) > near[key]);
    for (const key in near) this[key] = far ? this[key] + (this.goal[key] - this[key]) * share : this.goal[key];
    return far;
  }

  changed() {
    this.dispatchEvent(new Event("change"));
  }

  writeAddress() {
    const { start, span, top, rows, gain } = this.goal;
    const numbers = Object.entries({ t: start, span, top, rows, gain }).map(([key, value]) => [key, +value.toFixed(4)]);
    const query = new URLSearchParams([["type", this.group.key], ...numbers]);
    if (this.selected !== null) query.set("channel", this.data.channels[this.selected].name);
    if (this.straight) query.set("drift", "hidden");
    history.replaceState(null, "", `?${query}`);
  }

  #fittingRows() {
    return this.group.count <= 1.4 * this.usualRows ? this.group.count : this.usualRows;
  }

  #limited({ start, span, top, rows, gain }) {
    span = Math.min(Math.max(span, (40 * this.data.pyramid.sizes[0]) / this.data.sfreq), this.duration);
    rows = clamp(Math.round(rows), 1, Math.min(this.group.count, MOST_ROWS));
    return { start: clamp(start, 0, this.duration - span), span, top: clamp(top, 0, this.group.count - rows), rows, gain: clamp(gain, 2 ** -10, 2 ** 10) };
  }
}
