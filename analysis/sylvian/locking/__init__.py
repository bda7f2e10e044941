"""Recipes that were locked in advance, and whether a result follows one."""
