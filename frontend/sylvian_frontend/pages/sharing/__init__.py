"""Share links: making them, and what their holders see."""
