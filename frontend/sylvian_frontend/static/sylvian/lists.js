// Applying a list's filters, and keeping them and its selection safe from a page that refreshes itself.
(() => {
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
  });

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

  document.addEventListener("selection", ({ target, detail: count }) => {
    if (count || !target.classList.contains("held")) return;
    target.classList.remove("held");
    htmx.trigger("#live", "refresh");
  });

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
