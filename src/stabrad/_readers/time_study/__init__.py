"""Reads a sheet of new times or stopwatch readings for a line that is already known."""
