// Opens a dialog that htmx has fetched into #dialog-slot, and clears it away once it is closed.
(() => {
  const slot = document.getElementById("dialog-slot");
  slot.addEventListener("htmx:afterSwap", () => {
    const dialog = slot.querySelector("dialog");
    if (!dialog || dialog.open) return;
    dialog.showModal();
    dialog.querySelector("input:focus")?.select();
  });
  slot.addEventListener("close", () => slot.replaceChildren(), true);
})();
