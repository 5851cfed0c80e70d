"""This package reads workbooks and CSV files as grids of cells."""
