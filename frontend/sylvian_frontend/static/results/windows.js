// Handles for dragging time windows, laid over a figure. Plotly's own editable shapes would also
// move up and down, and would swallow the hover labels beneath them.
window.sylvianWindows = (() => {
  const SHORTEST = 0.001; // seconds, and also the step that a drag is rounded to
  const rounded = (time) => Number(time.toFixed(3));

  function add(parent, className, title = "") {
    return parent.appendChild(Object.assign(document.createElement("div"), { className, title }));
  }

  // `windows` is a list of [name, [start, stop]]. `onMoved` gets the ones that a drag changed.
  function attach(plot, windows, onMoved) {
    const stage = plot.parentElement;
    stage.querySelector(".window-handles")?.remove();
    if (!windows.length) return;

    const area = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const corner = stage.getBoundingClientRect();
    const layer = add(stage, "window-handles");
    layer.style.cssText = `left:${area.left - corner.left}px; top:${area.top - corner.top}px; width:${area.width}px; height:${area.height}px`;

    // A window may end just past the last sample, so that it holds it.
    const [first, last] = plot.layout.xaxis.range;
    const latest = Math.max(last, ...windows.map(([, [, stop]]) => stop));
    const percent = (time) => `${(100 * (time - first)) / (last - first)}%`;
    const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

    // `move` turns the seconds dragged into the windows that this changes.
    function draggable(handle, move) {
      handle.addEventListener("pointerdown", (down) => {
        if (down.button) return;
        down.preventDefault();
        handle.setPointerCapture(down.pointerId);
        const preview = add(layer, "window-preview");
        let moved = null;
        handle.onpointermove = ({ clientX }) => {
          if (!moved && Math.abs(clientX - down.clientX) < 3) return;
          moved = move(((clientX - down.clientX) / area.width) * (last - first));
          preview.replaceChildren();
          for (const [, [start, stop]] of moved) {
            const box = add(preview, "window-box");
            Object.assign(box.style, { left: percent(start), width: percent(first + stop - start) });
            add(box, "window-times").textContent = `${start} to ${stop} s`;
          }
        };
        handle.onpointerup = handle.onpointercancel = ({ type }) => {
          handle.onpointermove = handle.onpointerup = handle.onpointercancel = null;
          preview.remove();
          if (moved && type === "pointerup") onMoved(moved);
        };
      });
    }

    for (const [name, [start, stop]] of windows) {
      const bar = add(layer, "window-bar", "Drag to move this window");
      Object.assign(bar.style, { left: percent(start), width: percent(first + stop - start) });
      draggable(bar, (seconds) => {
        const shift = clamp(seconds, first - start, latest - stop);
        return [[name, [rounded(start + shift), rounded(stop + shift)]]];
      });
    }

    // Where two windows meet, one grip moves both.
    for (const edge of new Set(windows.flatMap(([, ends]) => ends))) {
      const touching = windows.filter(([, ends]) => ends.includes(edge));
      const low = Math.max(first, ...touching.filter(([, [start]]) => start < edge).map(([, [start]]) => start + SHORTEST));
      const high = Math.min(latest, ...touching.filter(([, [, stop]]) => stop > edge).map(([, [, stop]]) => stop - SHORTEST));
      const grip = add(layer, "window-grip", "Drag to move this edge");
      grip.style.left = percent(edge);
      draggable(grip, (seconds) => {
        const time = rounded(clamp(edge + seconds, low, high));
        return touching.map(([name, ends]) => [name, ends.map((end) => (end === edge ? time : end))]);
      });
    }
  }

  return { attach };
})();
