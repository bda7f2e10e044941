"""Plans, steps, the cache and the result folder, for every analysis alike."""
