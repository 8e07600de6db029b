"""Chooses problems for the user: the one that a line's sizes imply, or several side by side.

The engine and the analyses name no problem. Where a shipped one must be picked, it is picked here.
"""
