// Keeps the Dash view and its URL in step. Every control only asks for another query; the
// server validates it and answers with the page and the query that it really shows. Only that
// enters the history, so a refused value leaves no trace there.
(() => {
  const page = document.getElementById("result");
  let typed = {}; // each window's query key -> what its two fields held when last seen
  let lastAsked;
  let wanted = null; // the query that a control asked for, until it is answered
  let goTo = null; // the picker to move to once the answer is in

  function readAddress() {
    lastAsked = wanted ?? location.search;
    page.setAttribute("aria-busy", "true");
    // The time makes a repeated request count as a change.
    return { query: lastAsked.slice(1), at: Date.now() };
  }

  const ask = () => dash_clientside.set_props("asked", { data: readAddress() });
  const withQuery = (query) => location.pathname + (query ? `?${query}` : "");

  // A null value takes its key out.
  function change(values) {
    const query = new URLSearchParams(wanted ?? location.search);
    for (const [key, value] of Object.entries(values)) {
      if (value === null) query.delete(key);
      else query.set(key, value);
    }
    wanted = `?${query}`;
    ask();
  }

  function readWindows(fields) {
    const windows = {};
    for (const { id, value } of fields) {
      const key = `window.${id.window}`;
      const time = (value ?? "").trim().replace(",", ".").replace("−", "-");
      windows[key] = id.end === "start" ? time : `${windows[key]},${time}`;
    }
    return windows;
  }

  function arrive(query) {
    const moved = wanted !== null && query !== location.search.slice(1);
    if (moved) history.pushState(null, "", withQuery(query));
    else history.replaceState(null, "", withQuery(query) + location.hash);
    wanted = null;
    lastAsked = location.search;
    page.setAttribute("aria-busy", "false");
    const picker = goTo && page.querySelector(`select[name="${goTo}"]`);
    goTo = null;
    picker?.focus({ preventScroll: true });
    picker?.closest(".result-section").scrollIntoView();
  }

  // Called when the server has answered, and when a window has been typed.
  function follow(shown) {
    const { inputs_list: inputs, triggered } = dash_clientside.callback_context;
    const before = typed;
    typed = readWindows(inputs[1]);
    if (triggered.some(({ prop_id }) => prop_id === "shown.data")) return arrive(shown.query);
    const changed = Object.entries(typed).filter(([key, value]) => value !== before[key]);
    if (changed.length) change(Object.fromEntries(changed));
  }

  window.dash_clientside = { ...window.dash_clientside, sylvian: { readAddress, follow } };

  addEventListener("popstate", () => {
    if (location.search === lastAsked) return;
    wanted = null;
    ask();
  });

  page.addEventListener("change", ({ target }) => {
    if (target.matches("select")) change({ [target.name]: target.value });
  });

  page.addEventListener("click", (event) => {
    if (!event.target.closest("#reset-windows")) return;
    change(Object.fromEntries(Object.keys(typed).map((key) => [key, null])));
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
