"""A study's locked recipes."""
