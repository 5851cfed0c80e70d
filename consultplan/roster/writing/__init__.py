"""What an import writes to the workbook."""
