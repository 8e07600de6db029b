"""The parts and formats of the several kinds of workbook."""
