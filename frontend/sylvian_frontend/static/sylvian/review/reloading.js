// When the work that a page waits for ends, the page loads again, unless that would lose an edit.
(() => {
  let busy = Boolean(document.querySelector("#live[data-busy]"));
  let edited = false;
  document.addEventListener("input", () => (edited = true));
  document.addEventListener("htmx:afterSettle", () => {
    const ended = busy && !document.querySelector("#live[data-busy]");
    busy &&= !ended;
    if (ended && !edited && !document.querySelector(".label-changed")) location.replace(location.pathname + location.search);
  });
})();
