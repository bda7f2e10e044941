// Swagger UI, acting with the visitor's session and following the page's theme.
(() => {
  const root = document.documentElement;
  const place = document.getElementById("api-reference");

  const follow = () => root.classList.toggle("dark-mode", root.dataset.bsTheme === "dark");
  new MutationObserver(follow).observe(root, { attributeFilter: ["data-bs-theme"] });
  follow();

  // Swagger UI leaves these without a name for screen readers, and has no option to give one.
  const NAMES = {
    ".body-param__text": () => "Request body",
    ".copy-to-clipboard button": () => "Copy",
    ".close-modal": () => "Close",
    ".parameters :is(input, select, textarea)": (field) => field.closest("tr")?.dataset.paramName ?? "Value",
    ".modal-ux input": () => "API token",
  };
  new MutationObserver(() => {
    for (const [selector, nameOf] of Object.entries(NAMES)) {
      for (const control of place.querySelectorAll(`${selector}:not([aria-label])`)) control.ariaLabel = nameOf(control);
    }
  }).observe(place, { childList: true, subtree: true });

  // It would put a link inside each route's button, which sets the address as well.
  const plainPaths = ({ React }) => ({ components: { DeepLink: ({ text }) => React.createElement("span", null, text) } });

  SwaggerUIBundle({
    domNode: place,
    url: place.dataset.url,
    validatorUrl: null, // or it would ask swagger.io about the document
    deepLinking: true,
    plugins: [plainPaths],
    syntaxHighlight: false, // its colours are for a black ground
    docExpansion: "none",
    defaultModelsExpandDepth: 0,
    showMutatedRequest: false, // keeps the CSRF token out of the curl command that people copy
    requestInterceptor(request) {
      request.headers["X-CSRFToken"] = place.dataset.csrfToken;
      return request;
    },
  });
})();
