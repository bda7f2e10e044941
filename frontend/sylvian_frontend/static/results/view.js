// Keeps the Dash view and its URL in step. Every control only rewrites the URL's query; the
// server validates it and answers with the page and the query that it really shows.
(() => {
  const page = document.getElementById("result");
  let controls = {}; // query key -> its value in the controls, as last seen
  let lastAsked;
  let goTo = null; // the picker to move to once the answer is in

  function ask() {
    lastAsked = location.search;
    page.setAttribute("aria-busy", "true");
    // The time makes a repeated request count as a change.
    dash_clientside.set_props("asked", { data: { query: location.search.slice(1), at: Date.now() } });
  }

  const withQuery = (query) => location.pathname + (query ? `?${query}` : "");

  // A null value takes its key out.
  function change(values) {
    const query = new URLSearchParams(location.search);
    for (const [key, value] of Object.entries(values)) {
      if (value === null) query.delete(key);
      else query.set(key, value);
    }
    history.pushState(null, "", withQuery(query.toString()));
    ask();
  }

  function readControls(pickers, ends) {
    const values = Object.fromEntries(pickers.map(({ id, value }) => [id.picker, value]));
    for (const { id, value } of ends) {
      const key = `window.${id.window}`;
      const typed = (value ?? "").trim().replace(",", ".").replace("−", "-");
      values[key] = id.end === "start" ? typed : `${values[key]},${typed}`;
    }
    return values;
  }

  function arrive(query) {
    history.replaceState(null, "", withQuery(query) + location.hash);
    lastAsked = location.search;
    page.setAttribute("aria-busy", "false");
    const picker = goTo && page.querySelector(`[data-picker="${goTo}"]`);
    goTo = null;
    picker?.querySelector("button").focus({ preventScroll: true });
    (picker?.closest(".result-section"))?.scrollIntoView();
  }

  function followControls(shown) {
    if (!shown) return ask();
    const { inputs_list: inputs, triggered } = dash_clientside.callback_context;
    const before = controls;
    controls = readControls(inputs[1], inputs[2]);
    if (triggered.some(({ prop_id }) => prop_id === "shown.data")) return arrive(shown.query);
    const changed = Object.entries(controls).filter(([key, value]) => value !== before[key]);
    if (changed.length) change(Object.fromEntries(changed));
  }

  window.dash_clientside = { ...window.dash_clientside, sylvian: { followControls } };

  addEventListener("popstate", () => location.search === lastAsked || ask());

  page.addEventListener("click", (event) => {
    if (!event.target.closest("#reset-windows")) return;
    const windows = Object.keys(controls).filter((key) => key.startsWith("window."));
    change(Object.fromEntries(windows.map((key) => [key, null])));
  });

  page.addEventListener("figure-drawn", ({ detail: { plot, content } }) => {
    sylvianWindows.attach(plot, content.windows, (moved) => {
      change(Object.fromEntries(moved.map(([name, ends]) => [`window.${name}`, ends.join(",")])));
    });
    for (const name of ["plotly_click", "plotly_hover", "plotly_unhover"]) plot.removeAllListeners(name);
    if (!content.picks) return;
    plot.on("plotly_hover", ({ points }) => plot.classList.toggle("can-pick", points[0].customdata !== undefined));
    plot.on("plotly_unhover", () => plot.classList.remove("can-pick"));
    plot.on("plotly_click", ({ points: [{ customdata }] }) => {
      if (customdata === undefined) return;
      goTo = content.picks;
      change({ [content.picks]: customdata });
    });
  });
})();
