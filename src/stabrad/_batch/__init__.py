"""Whole studies: many radii, on many cores, in a file that survives a kill."""
