"""Puts questions to a plugin's slot models, through CP-SAT. Every answer is rechecked exactly."""
