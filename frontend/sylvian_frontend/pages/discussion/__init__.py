"""Comments, names and stars, the activity log and notices."""
