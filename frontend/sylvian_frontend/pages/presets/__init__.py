"""Lab presets."""
