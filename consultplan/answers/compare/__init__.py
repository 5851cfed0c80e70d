"""This package sets each scenario against its parent, and recommends a plan."""
