// The comparison's pickers. Each choice is a new address, fetched without leaving the reader's place.
(() => {
  const part = () => document.getElementById("comparison");
  let requests = 0;

  async function show() {
    const request = ++requests;
    part().ariaBusy = true;
    const text = await fetch(location.href).then((answer) => answer.text(), () => "");
    if (request !== requests) return;
    const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("comparison");
    if (!fresh) return location.reload(); // which shows what went wrong
    const [focused, place] = [document.activeElement.id, scrollY];
    part().replaceWith(fresh);
    scrollTo({ top: place, behavior: "instant" });
    document.getElementById(focused)?.focus({ preventScroll: true });
    keepPicksOnSwap();
  }

  const keepPicksOnSwap = () => (document.getElementById("swap").search = location.search);

  document.addEventListener("change", ({ target }) => {
    if (!target.matches("#comparison select")) return;
    const query = new URLSearchParams(location.search);
    query.delete(`instead.${target.name}`);
    if (target.value) query.set(target.name, target.value);
    else query.delete(target.name);
    history.pushState(null, "", `?${query}`);
    show();
  });
  addEventListener("popstate", show);
  document.addEventListener("DOMContentLoaded", keepPicksOnSwap);
})();
