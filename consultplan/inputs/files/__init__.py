"""From workbooks and CSV files to grids of cells."""
