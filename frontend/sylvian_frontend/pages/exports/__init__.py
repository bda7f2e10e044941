"""Taking a study's data out as BIDS."""
