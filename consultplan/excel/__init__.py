"""The template, its macro, and the two ways to write a workbook. Knows no mathematics."""
