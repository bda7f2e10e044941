// Dash says nothing when a request is refused, so a page whose link has ended would only look slow.
(() => {
  const send = window.fetch;
  window.fetch = async (...request) => {
    const response = await send(...request);
    if (response.status === 404 && response.headers.has("X-Link-Ended")) location.reload();
    return response;
  };
})();
