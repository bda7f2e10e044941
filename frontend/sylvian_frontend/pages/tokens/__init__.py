"""API tokens, and the API's own page."""
