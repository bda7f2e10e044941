"""From recordings to trials that are ready to analyse."""
