"""Reading tables from CSV, TSV and xlsx files into a session, and writing a session as a workbook."""
