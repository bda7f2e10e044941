"""Transforms from time to frequency."""
