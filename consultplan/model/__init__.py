"""The model holds the firm, its plans and their rules. It knows no spreadsheet."""
