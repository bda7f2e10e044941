"""Could I have seen it? Power and false positives."""
