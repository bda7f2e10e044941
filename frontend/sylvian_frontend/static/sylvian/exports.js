// The address follows the choices, so that a reload or a link shows the same ones.
document.addEventListener("htmx:afterSwap", ({ detail }) => {
  if (detail.target.id === "choices") history.replaceState(null, "", detail.xhr.responseURL);
});
