// Loaded before the first paint, so a dark page never flashes white.
// Sets data-bs-theme on <html>: the viewer's own choice, or else the system's.
(() => {
  const KEY = "sylvian-theme";
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");

  function apply() {
    root.dataset.bsTheme = localStorage.getItem(KEY) ?? (system.matches ? "dark" : "light");
  }

  apply();
  system.addEventListener("change", apply);
  document.addEventListener("click", (event) => {
    if (!event.target.closest("[data-switch-theme]")) return;
    localStorage.setItem(KEY, root.dataset.bsTheme === "dark" ? "light" : "dark");
    apply();
  });
})();
