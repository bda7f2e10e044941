"""Finding, describing and reading recordings and tables."""
