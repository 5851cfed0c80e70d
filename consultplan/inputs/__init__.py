"""Cells, to typed tables that remember their addresses, to one checked Firm for each scenario."""
