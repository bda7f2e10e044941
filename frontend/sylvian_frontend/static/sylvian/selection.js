// Selecting rows in a form with data-selection: one, a range with Shift, or all that are on show.
// The form then gets a "selection" event, whose detail is how many are selected.
(() => {
  const ticksOf = (form) => [...form.querySelectorAll("tr:not([hidden]) [data-tick]")];

  // A row that is filtered out is deselected, so that nothing is done to what cannot be seen.
  function filter(input) {
    const words = input.value.toLowerCase().split(/\s+/);
    for (const row of input.form.querySelectorAll("tbody tr")) {
      const text = [...row.cells].map((cell) => cell.textContent.toLowerCase()).join(" ");
      row.hidden = !words.every((word) => text.includes(word));
      if (row.hidden) row.querySelector("[data-tick]").checked = false;
    }
  }

  function update(form) {
    form.querySelectorAll("[data-filter-rows]").forEach(filter);
    const ticks = ticksOf(form);
    const ticked = ticks.filter((tick) => tick.checked).length;
    const whole = ticked > 0 && ticked === ticks.length;
    Object.assign(form.querySelector("[data-tick-all]") ?? {}, { checked: whole, indeterminate: ticked > 0 && !whole });
    const everyPage = form.querySelector("[data-every-page]");
    if (everyPage && !whole) everyPage.checked = false;
    const count = everyPage?.checked ? Number(everyPage.dataset.everyPage) : ticked;
    for (const label of form.querySelectorAll("[data-count]")) label.textContent = `${count} selected`;
    for (const button of form.querySelectorAll("[data-needs-selection]")) button.disabled = !count;
    form.dispatchEvent(new CustomEvent("selection", { bubbles: true, detail: count }));
  }

  let anchor = null;
  document.addEventListener("click", ({ target, shiftKey }) => {
    if (!target.matches("[data-tick], [data-tick-all], [data-every-page]")) return;
    let range = target.matches("[data-every-page]:not(:checked)") ? [] : ticksOf(target.form);
    if (target.matches("[data-tick]")) {
      const ends = [target, shiftKey && range.includes(anchor) ? anchor : target].map((tick) => range.indexOf(tick));
      range = range.slice(Math.min(...ends), Math.max(...ends) + 1);
      anchor = target;
    }
    for (const tick of range) tick.checked = target.checked;
    update(target.form);
  });

  document.addEventListener("input", ({ target }) => target.matches("[data-filter-rows]") && update(target.form));
  // Enter would press the form's first button.
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("[data-selection] :is([data-filter-rows], [type=checkbox])")) event.preventDefault();
  });

  const updateAll = () => document.querySelectorAll("[data-selection]").forEach(update);
  updateAll();
  addEventListener("pageshow", updateAll); // going back brings back the ticks, but not the count
  document.addEventListener("reset", () => setTimeout(updateAll));
  document.addEventListener("htmx:afterSettle", updateAll);
})();
