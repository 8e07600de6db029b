"""A balance, written back into the table that its line came from."""
