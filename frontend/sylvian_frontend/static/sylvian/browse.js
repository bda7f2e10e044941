// Selecting rows, applying filters, and keeping both safe from a page that refreshes itself.
(() => {
  const ticks = (form) => [...form.querySelectorAll("[data-tick]")];

  function count(form) {
    const all = form.querySelector("[data-tick-all]");
    if (!all) return;
    const ticked = ticks(form).filter((tick) => tick.checked).length;
    const everyPage = form.querySelector("[data-every-page]");
    all.checked = ticked === ticks(form).length;
    all.indeterminate = ticked > 0 && !all.checked;
    if (everyPage && !all.checked) everyPage.checked = false;
    form.querySelector("[data-count]").textContent = `${everyPage?.checked ? everyPage.dataset.everyPage : ticked} selected`;
    if (!ticked && form.classList.contains("held")) {
      form.classList.remove("held");
      htmx.trigger("#live", "refresh");
    }
  }

  let last = null;
  document.addEventListener("click", ({ target, shiftKey }) => {
    if (!target.matches("[data-tick]")) return;
    const all = ticks(target.form);
    if (shiftKey && all.includes(last)) {
      const [from, to] = [all.indexOf(last), all.indexOf(target)].sort((a, b) => a - b);
      for (const tick of all.slice(from, to + 1)) tick.checked = target.checked;
    }
    last = target;
  });

  // Arrow keys change a closed menu at every step, so the keyboard applies with Enter instead.
  let byKeyboard = false;
  document.addEventListener("keydown", (event) => {
    byKeyboard = true;
    if (event.key === "Enter" && event.target.matches("[data-filters] select") && edited(event.target)) {
      event.preventDefault();
      apply(event.target.form);
    }
  });
  let pressed = false;
  document.addEventListener("pointerdown", () => ([pressed, byKeyboard] = [true, false]));
  for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, () => (pressed = false));

  document.addEventListener("change", ({ target }) => {
    if (target.matches("[data-filters] select") && !byKeyboard) apply(target.form);
    if (!target.form?.matches("[data-selection]")) return;
    if (target.matches("[data-tick-all], [data-every-page]:checked")) {
      for (const tick of ticks(target.form)) tick.checked = target.checked;
    }
    count(target.form);
  });
  document.addEventListener("reset", ({ target }) => setTimeout(() => count(target)));
  // Going back brings back the ticks, but not the count.
  addEventListener("pageshow", () => document.querySelectorAll("[data-selection]").forEach(count));

  // Empty filters stay out of the address.
  function apply(form) {
    const address = new URL(form.action);
    address.search = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
    location.assign(address);
  }
  document.addEventListener("submit", (event) => {
    if (!event.target.matches("[data-filters]")) return;
    event.preventDefault();
    apply(event.target);
  });

  function edited(field) {
    if (field.matches("input")) return field.value !== field.defaultValue;
    return field.selectedIndex !== Math.max(0, [...field.options].findIndex((option) => option.defaultSelected));
  }

  document.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
    const old = detail.target;
    if (old.matches("[data-filters]")) {
      const inUse = old.contains(document.activeElement) || [...old.querySelectorAll("input, select")].some(edited);
      if (inUse) detail.shouldSwap = false;
    } else if (old.matches("[data-selection]:has(:checked)")) {
      old.classList.add("held");
      detail.shouldSwap = false;
    } else if (old.matches("[data-selection]")) {
      // Replacing what is being clicked or copied would undo that. A later poll will do, if any.
      const copying = !getSelection().isCollapsed && old.contains(getSelection().anchorNode);
      if ((pressed && old.matches(":hover")) || copying) {
        detail.shouldSwap = false;
        setTimeout(() => document.querySelector("#live[hx-trigger*=every]") ?? htmx.trigger("#live", "refresh"), 1500);
      }
    }
  });
})();
