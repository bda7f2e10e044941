"""Logs: plain text for a terminal, or JSON lines that hold no participant data."""
