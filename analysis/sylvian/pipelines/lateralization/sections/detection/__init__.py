"""Could I have seen it? Power and false positives, from couplings planted in the recordings."""
