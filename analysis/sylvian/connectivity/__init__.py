"""Phase coupling between signals, and its surrogate test."""
