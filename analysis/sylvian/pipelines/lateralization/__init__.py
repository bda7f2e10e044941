"""Time-resolved lateralization of phase coupling, after Mantegna, Orpella and Poeppel (2025)."""
