"""Works on the open workbook through xlwings. Each call is slow, and may be refused."""
