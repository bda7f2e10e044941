// A box whose content overflows becomes a stop for Tab, so that the arrow keys can scroll it.
// Whether it overflows depends on the data and the screen, which a template cannot know.
(() => {
  const BOXES = ".panel-table, .table-responsive, .coverage-frame, .preview-counts, .warnings, .failure ul, .comments-scroll, #check";
  const marked = new WeakSet();

  function mark(box) {
    if (box.hasAttribute("tabindex") && !marked.has(box)) return;
    marked.add(box);
    if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  }

  const sizes = new ResizeObserver((changes) => changes.forEach(({ target }) => mark(target)));
  function watch() {
    sizes.disconnect();
    for (const box of document.querySelectorAll(BOXES)) sizes.observe(box);
  }

  watch();
  document.fonts.addEventListener("loadingdone", watch);
  document.addEventListener("htmx:afterSettle", watch);
})();
