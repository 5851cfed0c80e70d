"""Whole people in one practice, by dynamic programming in Numba. See docs/search.md."""
