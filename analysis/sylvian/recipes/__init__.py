"""Recipes: the settings of an analysis."""
