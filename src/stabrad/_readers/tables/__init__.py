"""Task tables: CSV, TSV, workbooks and data frames."""
