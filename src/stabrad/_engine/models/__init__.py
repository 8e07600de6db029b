"""Answers questions with a plugin's slot models, by cutting planes on CP-SAT.

A solution is only a proposal, and is rechecked exactly. That there is no solution is a proof.
"""
