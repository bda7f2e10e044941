"""From a finished batch to recordings: match the files, read them, store them, give verdicts."""
