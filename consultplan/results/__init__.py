"""Solved scenarios and their figures, how they are stored, and when they expire."""
