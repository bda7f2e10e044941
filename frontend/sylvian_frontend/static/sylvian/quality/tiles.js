// Traces arrive in tiles of lows and highs. Until a tile is here, one of another zoom stands in.

const AT_ONCE = 4;
const KEPT = 240; // about 60 MB
const RETRY_AFTER = 3000;

export class Tiles {
  #kept = new Map(); // the least recently used first
  #loading = new Set();
  #wanted = [];
  #failed = false;

  constructor(data, { onArrival, onTrouble }) {
    Object.assign(this, { data, onArrival, onTrouble });
    this.complete = false; // whether all that is in view has arrived
  }

  // Samples a bin, for one or two bins a pixel.
  sizeFor(samples, pixels) {
    return Math.max(2 ** Math.ceil(Math.log2(Math.max(samples / (2 * pixels), 1))), this.data.pyramid.sizes[0]);
  }

  // Fetches what these bins and channels need, and then what lies around them.
  want(size, [firstBin, endBin], [firstChannel, endChannel]) {
    const { tile, n_samples, channels } = this.data;
    const range = (first, end, each, margin, total) => {
      const [from, to] = [Math.max(Math.floor(first / each) - margin, 0), Math.min(Math.ceil(end / each) + margin, Math.ceil(total / each))];
      return Array.from({ length: to - from }, (_, step) => from + step);
    };
    const names = (sideways, upright) =>
      range(firstBin, endBin, tile.bins, sideways, n_samples / size).flatMap((column) =>
        range(firstChannel, endChannel, tile.channels, upright, channels.length).map((row) => `${size}/${column}/${row}`),
      );
    const inView = names(0, 0);
    this.complete = inView.every((name) => this.#kept.has(name));
    for (const name of inView.filter((each) => this.#kept.has(each))) this.#keep(name, this.#kept.get(name));
    this.#wanted = this.complete ? [...names(1, 0), ...names(0, 1)] : inView;
    this.#fetchMore();
  }

  // Fills `low` and `high` with a channel's bins from `firstBin` on, and NaN where there are none.
  read(channel, size, firstBin, low, high) {
    const { bins } = this.data.tile;
    low.fill(NaN);
    high.fill(NaN);
    for (let bin = firstBin, end; bin < firstBin + low.length; bin = end) {
      end = Math.min((Math.floor(bin / bins) + 1) * bins, firstBin + low.length);
      const own = this.#row(channel, size, Math.floor(bin / bins));
      if (own) {
        low.set(own.low.subarray(bin % bins, (bin % bins) + end - bin), bin - firstBin);
        high.set(own.high.subarray(bin % bins, (bin % bins) + end - bin), bin - firstBin);
      } else {
        this.#standIn(channel, size, bin, low.subarray(bin - firstBin, end - firstBin), high.subarray(bin - firstBin));
      }
    }
  }

  #standIn(channel, size, firstBin, low, high) {
    const { bins } = this.data.tile;
    for (const ratio of [2, 4, 8, 16, 0.5, 0.25]) {
      let [column, other] = [-1, null];
      for (let step = 0; step < low.length; step++) {
        const bin = Math.floor((firstBin + step) / ratio);
        if (Math.floor(bin / bins) !== column) other = this.#row(channel, size * ratio, (column = Math.floor(bin / bins)));
        if (other && Number.isNaN(low[step])) [low[step], high[step]] = [other.low[bin % bins], other.high[bin % bins]];
      }
    }
  }

  #row(channel, size, column) {
    const { tile, channels } = this.data;
    const row = Math.floor(channel / tile.channels);
    const values = this.#kept.get(`${size}/${column}/${row}`);
    if (!values) return null;
    const length = values.length / 2 / Math.min(tile.channels, channels.length - row * tile.channels);
    const from = (start) => values.subarray(start, start + length);
    const start = (channel % tile.channels) * length;
    return { low: from(start), high: from(values.length / 2 + start) };
  }

  #keep(name, values) {
    this.#kept.delete(name);
    this.#kept.set(name, values);
    if (this.#kept.size > KEPT) this.#kept.delete(this.#kept.keys().next().value);
  }

  #fetchMore() {
    for (const name of this.#wanted) {
      if (this.#loading.size < AT_ONCE && !this.#kept.has(name) && !this.#loading.has(name)) this.#fetch(name);
    }
  }

  async #fetch(name) {
    this.#loading.add(name);
    const response = await fetch(this.data.urls.tiles + name, { redirect: "manual" }).catch(() => null);
    const buffer = response?.ok && (await response.arrayBuffer().catch(() => null));
    if (buffer) {
      this.#keep(name, new Float32Array(buffer));
      if (this.#failed) this.onTrouble("");
      this.#failed = false;
    } else {
      this.#failed = true;
      this.onTrouble(response ? "These traces are out of date, or you were signed out. Reload the page." : "The server is not answering, so some traces are missing.");
      if (response && response.status < 500) return; // asking again would not help
      await new Promise((resume) => setTimeout(resume, RETRY_AFTER));
    }
    this.#loading.delete(name);
    this.onArrival();
  }
}
