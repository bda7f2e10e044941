"""The figures of the example analysis."""
