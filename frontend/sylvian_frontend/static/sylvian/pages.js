// Behaviour that pages ask for with data attributes, and care for parts that refresh themselves.
(() => {
  document.addEventListener("click", async ({ target }) => {
    const button = target.closest("[data-open], [data-close], [data-copy]");
    if (!button) return;
    if (button.dataset.open) {
      const dialog = document.getElementById(button.dataset.open);
      dialog.querySelector("form")?.reset(); // what was typed and then cancelled
      dialog.showModal();
      dialog.querySelector("input:focus")?.select();
    }
    if ("close" in button.dataset) button.closest("dialog").close();
    if (button.dataset.copy) {
      document.getElementById(button.dataset.copy).select();
      // navigator.clipboard is missing on a server without HTTPS.
      if (document.execCommand("copy")) button.textContent = "Copied";
    }
  });

  // This page answers a form with a secret. Reloading must not send the form again and make another.
  const address = document.querySelector("[data-reloads-as]")?.dataset.reloadsAs;
  if (address) history.replaceState(null, "", address);

  // Signing in from another tab changes the token that this page was served with.
  const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
  document.addEventListener("htmx:configRequest", ({ detail: { parameters, headers } }) => {
    if (headers["X-CSRFToken"]) headers["X-CSRFToken"] = csrfToken() ?? headers["X-CSRFToken"];
    if (parameters.csrfmiddlewaretoken) parameters.csrfmiddlewaretoken = csrfToken() ?? parameters.csrfmiddlewaretoken;
  });

  let sentAt = -Infinity;
  document.addEventListener("submit", (event) => {
    const token = event.target.elements.csrfmiddlewaretoken;
    if (token) token.value = csrfToken() ?? token.value;
    const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
    const doubleClick = event.timeStamp - sentAt < 1500;
    if (doubleClick || (question && !confirm(question))) event.preventDefault();
    else sentAt = event.timeStamp;
  });

  let pressed = false;
  document.addEventListener("pointerdown", (event) => (pressed = event.button === 0));
  for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, () => (pressed = false));

  let restore = () => {};
  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    if (new URL(detail.xhr.responseURL).searchParams.has("next")) {
      detail.shouldSwap = false; // signed out meanwhile: this is the sign-in page
      return location.reload();
    }
    const old = detail.target;
    if (old.id !== "live") return;
    if (detail.xhr.status === 404) return location.reload();
    // Replacing what is being clicked or selected would undo that. The next poll will do.
    const selecting = !getSelection().isCollapsed && old.contains(getSelection().anchorNode);
    if ((pressed || selecting) && detail.requestConfig.triggeringEvent?.type !== "refresh") {
      detail.shouldSwap = false;
    }
    const folds = [...old.querySelectorAll("details[id]")].map((fold) => [fold.id, { open: fold.open }]);
    const lists = [...old.querySelectorAll("[data-keep-scroll]")].map((list) => [list.id, { scrollTop: list.scrollTop }]);
    restore = () => {
      for (const [id, state] of [...folds, ...lists]) Object.assign(document.getElementById(id) ?? {}, state);
    };
  });
  document.addEventListener("htmx:afterSwap", () => restore());

  const answers = { "htmx:beforeOnLoad": true, "htmx:sendError": false, "htmx:responseError": false };
  for (const [event, answered] of Object.entries(answers)) {
    document.addEventListener(event, () => (document.getElementById("offline").hidden = answered));
  }
})();
