"""The state of the whole server, for its administrators and its metrics."""
