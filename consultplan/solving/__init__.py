"""Finding the best plan for a Firm, and a bound on it. Knows no spreadsheet."""
