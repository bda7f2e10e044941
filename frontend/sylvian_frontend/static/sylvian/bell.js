// Keeps the sidebar's count of unread notices up to date, while the page is in view.
(() => {
  const EVERY_MS = 15_000;
  const bell = document.getElementById("bell");
  let looking = false;

  async function look() {
    if (document.hidden || looking) return;
    looking = true;
    try {
      const answer = await fetch(bell.dataset.unreadAt, { redirect: "manual" });
      if (answer.ok) show((await answer.json()).unread);
    } catch {
      // The server is away. The count stays until it is back.
    } finally {
      looking = false;
    }
  }

  function show(count) {
    bell.querySelector(".bubble").textContent = count > 99 ? "99+" : count || "";
    bell.ariaLabel = count ? `Notices, ${count} unread` : "Notices";
    const list = document.querySelector("[data-notices]");
    if (list && Number(list.dataset.notices) !== count) htmx.trigger(list, "refresh");
  }

  addEventListener("pageshow", look);
  document.addEventListener("visibilitychange", look);
  // A part of the page that followed a job has just stopped refreshing, so the job has ended.
  document.addEventListener("htmx:afterSettle", ({ target }) => {
    if (target.matches("#live:not([hx-trigger*=every], [data-notices])")) look();
  });
  setInterval(look, EVERY_MS);
})();
