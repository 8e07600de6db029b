"""What each column of a table holds, and the values in it."""
