// Swagger UI, acting with the visitor's session and following the page's theme.
(() => {
  const root = document.documentElement;
  const place = document.getElementById("api-reference");

  const follow = () => root.classList.toggle("dark-mode", root.dataset.bsTheme === "dark");
  new MutationObserver(follow).observe(root, { attributeFilter: ["data-bs-theme"] });
  follow();

  SwaggerUIBundle({
    domNode: place,
    url: place.dataset.url,
    validatorUrl: null, // or it would ask swagger.io about the document
    deepLinking: true,
    docExpansion: "none",
    defaultModelsExpandDepth: 0,
    showMutatedRequest: false, // keeps the CSRF token out of the curl command that people copy
    requestInterceptor(request) {
      request.headers["X-CSRFToken"] = place.dataset.csrfToken;
      return request;
    },
  });
})();
