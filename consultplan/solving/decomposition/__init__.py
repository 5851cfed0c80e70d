"""Across practices: column generation, picking one plan for each, and the proof of the bound."""
