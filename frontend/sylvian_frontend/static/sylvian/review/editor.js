// The label editor: setting a label of many rows, and showing what is not saved yet.
(() => {
  const form = document.getElementById("label-editor");
  if (!form) return;
  const EMPTY_ROOM = "emptyroom";
  const cells = [...form.querySelectorAll("[data-label]")];
  const valueOf = (cell) => (cell.type === "checkbox" ? (cell.checked ? "on" : "") : cell.value);
  const cellOf = (row, label) => row.querySelector(`[data-label=${label}]`);
  const selectedRows = () => [...form.querySelectorAll("[name=selected]:checked")].map((box) => box.closest("tr"));
  let changed = new Set();

  function draw() {
    changed = new Set();
    for (const cell of cells) {
      const differs = valueOf(cell) !== cell.dataset.stored;
      cell.classList.toggle("label-changed", differs);
      if (cell.type !== "checkbox") cell.title = differs ? `Was ${cell.dataset.stored || "empty"}` : "";
      if (differs) changed.add(cell.closest("tr"));
    }
    const selected = selectedRows().length;
    const parts = [selected && `${selected} selected`, changed.size && `${changed.size} changed, not saved yet`];
    document.getElementById("editor-status").textContent = parts.filter(Boolean).join(" · ");
  }

  // An empty room is no person, so it gives up a number that was only handed out.
  function followRoom(box) {
    const row = box.closest("tr");
    const subject = cellOf(row, "subject");
    const { stored } = subject.dataset;
    if (box.checked && (!subject.value || ("numbered" in row.dataset && subject.value === stored))) subject.value = EMPTY_ROOM;
    else if (!box.checked && subject.value === EMPTY_ROOM) subject.value = stored === EMPTY_ROOM ? "" : stored;
  }

  form.addEventListener("input", ({ target }) => {
    if (target.dataset.label === "room") followRoom(target);
    draw();
  });
  form.addEventListener("selection", draw);

  document.getElementById("bulk-set")?.addEventListener("click", () => {
    const label = document.getElementById("bulk-label").value;
    const value = document.getElementById("bulk-value").value.trim();
    for (const row of selectedRows()) cellOf(row, label).value = value;
    draw();
  });

  // Enter moves down a column as in a spreadsheet. It never saves, since saving confirms.
  form.addEventListener("keydown", (event) => {
    const { target, key, shiftKey } = event;
    if (!target.matches("input") || event.isComposing) return;
    if (key === "Enter") {
      event.preventDefault();
      if (target.dataset.enter) return document.getElementById(target.dataset.enter).click();
    }
    const step = { Enter: shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[key];
    if (!step || !target.dataset.label) return;
    event.preventDefault();
    const column = cells.filter((cell) => cell.dataset.label === target.dataset.label);
    const next = column[column.indexOf(target) + step];
    next?.focus();
    next?.select();
  });

  let sending = false;
  form.addEventListener("submit", () => (sending = true));
  addEventListener("pageshow", () => (sending = false));
  addEventListener("beforeunload", (event) => changed.size && !sending && event.preventDefault());
  draw();
})();
