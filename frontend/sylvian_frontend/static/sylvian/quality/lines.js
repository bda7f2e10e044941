// One trace, from its lows and highs. `height` turns a value into a place on the canvas.

const KNOT_BINS = 64;

// Takes a channel's level out of `low` and `high`, apart for each stretch between `cuts`. To
// `straighten` is to follow that level as it drifts.
export function centre(low, high, firstBin, cuts, straighten) {
  const edges = [0, ...cuts, low.length];
  for (let index = 1; index < edges.length; index++) {
    const [from, to] = [edges[index - 1], edges[index]];
    const every = straighten ? KNOT_BINS : Infinity;
    // Knots are fixed in time, so that a trace does not tremble as it scrolls.
    const knots = [];
    for (let start = from, end; start < to; start = end) {
      end = Math.min(start + every - ((firstBin + start) % every), to);
      const level = usualLevel(low, high, start, end, firstBin);
      if (!Number.isNaN(level)) knots.push([(start + end) / 2, level]);
    }
    for (let bin = from, next = 0; bin < to && knots.length; bin++) {
      while (next < knots.length && knots[next][0] <= bin) next++;
      const [before, after] = [knots[Math.max(next - 1, 0)], knots[Math.min(next, knots.length - 1)]];
      const level = before === after ? before[1] : before[1] + ((after[1] - before[1]) * (bin - before[0])) / (after[0] - before[0]);
      low[bin] -= level;
      high[bin] -= level;
    }
  }
}

// The mean of the middle fifth of the values, which neither a spike nor a jump moves.
function usualLevel(low, high, start, end, firstBin) {
  const every = end - start > 256 ? 7 : 1;
  const values = [];
  for (let bin = start + ((every - ((firstBin + start) % every)) % every); bin < end; bin += every) {
    if (!Number.isNaN(low[bin])) values.push((low[bin] + high[bin]) / 2);
  }
  const trimmed = Math.floor(0.4 * values.length);
  const middle = Float32Array.from(values).sort().subarray(trimmed, values.length - trimmed);
  return middle.reduce((sum, value) => sum + value, 0) / middle.length;
}

export function strokeLine(context, values, x0, dx, height) {
  context.beginPath();
  values.forEach((value, bin) => {
    if (!Number.isNaN(value)) context[Number.isNaN(values[bin - 1]) ? "moveTo" : "lineTo"](x0 + bin * dx, height(value));
  });
  context.stroke();
}

// A bar for each column of pixels, from the least to the greatest value in it and joined to the
// last. A path that zigzags so densely would take many times as long to draw.
export function fillEnvelope(context, low, high, x0, dx, height, weight) {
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
