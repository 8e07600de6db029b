"""Reads instances and results from files of every supported format."""
