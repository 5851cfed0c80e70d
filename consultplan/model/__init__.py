"""The firm, its plans and their rules. Knows no spreadsheet."""
