"""The open workbook, through xlwings. Each call to Excel is slow and may be refused."""
