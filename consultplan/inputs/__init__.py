"""This package reads the input, and turns it into one checked Firm for each scenario.

Cells first become typed tables that remember where each value was typed, so that every
problem can name its cell.
"""
