"""Backing up, restoring and verifying an install, and moving its database."""
