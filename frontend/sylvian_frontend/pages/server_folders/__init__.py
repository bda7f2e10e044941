"""Importing in place from the folders that an administrator has named."""
