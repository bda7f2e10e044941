"""Checking the robustness of a result: its form and its API."""
