"""Packing where only some tasks of a station drift at once, or some stations are uncertain."""
