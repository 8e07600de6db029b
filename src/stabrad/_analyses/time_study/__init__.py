"""Holds a balance against times that were measured again."""
