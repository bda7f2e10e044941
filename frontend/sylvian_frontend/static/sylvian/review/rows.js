// Selecting rows in a form with data-rows: one, a range with Shift, or all that are on show.
(() => {
  const boxesOf = (form) => [...form.querySelectorAll("tr:not([hidden]) [name=selected]")];
  let anchor = null;

  // A row that is filtered out is deselected, so that nothing is done to what cannot be seen.
  function filter(input) {
    const words = input.value.toLowerCase().split(/\s+/);
    for (const row of input.form.querySelectorAll("tbody tr")) {
      const text = [...row.cells].map((cell) => cell.textContent.toLowerCase()).join(" ");
      row.hidden = !words.every((word) => text.includes(word));
      if (row.hidden) row.querySelector("[name=selected]").checked = false;
    }
  }

  function update(form) {
    form.querySelectorAll("[data-filter-rows]").forEach(filter);
    const boxes = boxesOf(form);
    const count = boxes.filter((box) => box.checked).length;
    const all = form.querySelector("[data-select-all]");
    if (all) Object.assign(all, { checked: count > 0 && count === boxes.length, indeterminate: count > 0 && count < boxes.length });
    for (const button of form.querySelectorAll("[data-needs-selection]")) button.disabled = !count;
    form.dispatchEvent(new CustomEvent("selection"));
  }

  document.addEventListener("click", ({ target, shiftKey }) => {
    const form = target.closest("[data-rows]");
    if (!form || !target.matches("[name=selected], [data-select-all]")) return;
    const boxes = boxesOf(form);
    let range = boxes;
    if (target.name === "selected") {
      const ends = [target, shiftKey && boxes.includes(anchor) ? anchor : target].map((box) => boxes.indexOf(box));
      range = boxes.slice(Math.min(...ends), Math.max(...ends) + 1);
      anchor = target;
    }
    for (const box of range) box.checked = target.checked;
    update(form);
  });

  document.addEventListener("input", ({ target }) => target.matches("[data-filter-rows]") && update(target.form));
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("[data-filter-rows], [name=selected], [data-select-all]")) event.preventDefault();
  });

  const updateAll = () => document.querySelectorAll("[data-rows]").forEach(update);
  updateAll();
  addEventListener("pageshow", updateAll); // when the browser has put back what was typed

  let busy = Boolean(document.querySelector("#live[data-busy]"));
  let edited = false;
  document.addEventListener("input", () => (edited = true));
  document.addEventListener("htmx:afterSettle", () => {
    updateAll();
    const ended = busy && !document.querySelector("#live[data-busy]");
    busy &&= !ended;
    if (ended && !edited && !document.querySelector(".label-changed")) location.replace(location.pathname + location.search);
  });
})();
