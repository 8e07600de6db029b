"""Counts the packings of a straight line without listing them, or lists them lazily."""
