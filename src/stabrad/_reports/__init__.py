"""Results, put for people."""
