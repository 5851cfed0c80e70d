"""From an export's cells to a record for each row."""
