"""Whether recordings are any good."""
