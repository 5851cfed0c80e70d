"""This package finds what can't be right about an input, and what probably isn't."""
