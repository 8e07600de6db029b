"""The report on each kind of result."""
