"""Draws charts as pictures, in fonts that have their letters."""
