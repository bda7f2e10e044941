"""The steps of the lateralization analysis, one module each."""
