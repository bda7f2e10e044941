"""Browsing and editing a study's subjects and recordings, and its trash."""
