"""Computing a stored result again, from its recipe, its provenance and the same files."""
