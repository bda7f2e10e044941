"""The figures of the lateralization analysis."""
