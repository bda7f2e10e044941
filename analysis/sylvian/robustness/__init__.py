"""Whether a finding holds under other settings: one headline effect, over a grid of recipes."""
