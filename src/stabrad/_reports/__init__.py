"""Writes results for people: sentences and tables for the terminal, plans and other files."""
