// The comments drawer of the result page. htmx sends its forms, and view.js shows a comment's view.
(() => {
  const byId = (id) => document.getElementById(id);
  const [page, drawer, opener, list, form, text] = ["result", "comments", "comments-opener", "comment-list", "comment-form", "comment-text"].map(byId);
  const length = byId("comment-length");
  const limitWords = length.textContent;

  // The section that fills most of what the toolbar and the drawer leave free. None at the top.
  function sectionInSight() {
    if (!(byId("finding")?.getBoundingClientRect().top < 0)) return null;
    const top = Math.max(0, page.querySelector(".result-toolbar").getBoundingClientRect().bottom);
    const bottom = drawer.getBoundingClientRect().top || innerHeight;
    const seen = (section) => {
      const box = section.getBoundingClientRect();
      const height = Math.min(box.bottom, bottom) - Math.max(box.top, top);
      // A short section that has been brought to the top counts before a long one below it.
      return Math.abs(box.top - top) < 40 ? Infinity : height;
    };
    return [...page.querySelectorAll(".result-section")].reduce((a, b) => (seen(b) > seen(a) ? b : a));
  }

  function sayWhatIsKept() {
    if (drawer.hidden) return;
    const section = sectionInSight();
    const menus = [...page.querySelectorAll(".result-toolbar select"), ...(section?.querySelectorAll(".result-picker select") ?? [])];
    const words = [section?.querySelector("h2").textContent, ...menus.map((menu) => menu.value)];
    if (byId("exploring")?.hidden === false) words.push("exploratory windows");
    byId("comment-keeps").textContent = `Keeps this view: ${words.filter(Boolean).join(" · ")}`;
  }

  // The figures wrap anew in the room that is left, so the reader's place has to be held.
  function setOpen(open) {
    const section = sectionInSight();
    const anchor = [...(section?.querySelectorAll("figure") ?? [])].find((each) => each.getBoundingClientRect().top > 0) ?? section;
    const before = anchor?.getBoundingClientRect().top;
    drawer.hidden = !open;
    opener.ariaExpanded = open;
    if (anchor) scrollBy({ top: anchor.getBoundingClientRect().top - before, behavior: "instant" });
    (open ? text : opener).focus({ preventScroll: true });
    if (!open) return;
    sayWhatIsKept();
    showNewest();
    if (!isEditing()) htmx.trigger(list, "refresh");
  }

  const isEditing = () => Boolean(list.querySelector("form:not([hidden])"));
  const showNewest = () => (byId("comments-scroll").scrollTop = list.offsetHeight);

  // A draft outlives a reload, such as the one that follows being signed out.
  function noteDraft() {
    const [count, limit] = [[...text.value.trim()].length, Number(length.dataset.limit)];
    length.textContent = count ? `${count.toLocaleString("en")} of ${limit.toLocaleString("en")}` : limitWords;
    length.classList.toggle("over", count > limit);
    try {
      sessionStorage.setItem(drawer.dataset.draft, text.value);
    } catch {
      // With no room to store it, the draft is still in its field.
    }
  }

  opener.addEventListener("click", () => setOpen(true));
  byId("comments-closer").addEventListener("click", () => setOpen(false));
  text.addEventListener("input", noteDraft);
  addEventListener("scroll", sayWhatIsKept, { passive: true });
  new MutationObserver(() => requestAnimationFrame(sayWhatIsKept)).observe(page, { attributeFilter: ["aria-busy"] });

  drawer.addEventListener("keydown", (event) => {
    if (event.key === "Escape") setOpen(false);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.form?.requestSubmit();
  });

  list.addEventListener("click", (event) => {
    const link = event.target.closest(".comment-view");
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      page.dispatchEvent(new CustomEvent("show-view", { detail: link }));
    }
    if (event.target.closest("[data-edit]")) {
      const editor = event.target.closest("li").querySelector("form");
      editor.hidden = false;
      editor.elements.text.focus();
    }
  });
  list.addEventListener("reset", ({ target }) => {
    target.hidden = true;
    target.querySelector("[data-problems]").replaceChildren();
    target.closest("li").querySelector("[data-edit]").focus();
  });

  let sent; // what was typed while it was on its way must stay
  form.addEventListener("htmx:configRequest", ({ detail: { parameters } }) => {
    sent = text.value;
    parameters.view = location.search.slice(1);
    parameters.section = sectionInSight()?.id.replace("section-", "") ?? "";
  });
  form.addEventListener("htmx:afterRequest", ({ detail: { successful, xhr } }) => {
    const signedOut = successful && new URL(xhr.responseURL).searchParams.has("next");
    if (!successful || signedOut || xhr.getResponseHeader("HX-Retarget")) return;
    if (text.value.startsWith(sent)) text.value = text.value.slice(sent.length);
    byId("comment-problems").replaceChildren();
    noteDraft();
    showNewest();
  });
  list.addEventListener("htmx:beforeSwap", ({ detail }) => {
    if (detail.requestConfig.verb === "get" && isEditing()) detail.shouldSwap = false;
  });
  for (const failure of ["htmx:sendError", "htmx:responseError"]) {
    drawer.addEventListener(failure, (event) => {
      event.stopPropagation(); // the page's own notice is far above
      const slot = event.target.closest("form")?.querySelector("[data-problems]") ?? byId("comment-problems");
      slot.replaceChildren(byId("comment-failure").content.cloneNode(true));
    });
  }

  new MutationObserver(() => {
    byId("comments-count").textContent = list.children.length || "";
    if (document.activeElement === document.body && !drawer.hidden) text.focus({ preventScroll: true });
  }).observe(list, { childList: true });

  text.value ||= sessionStorage.getItem(drawer.dataset.draft) ?? "";
  noteDraft();
  if (text.value || location.hash === "#comments") setOpen(true);
})();
