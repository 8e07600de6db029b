"""Text, workbooks and data frames as grids of cells. Nothing here knows a language."""
