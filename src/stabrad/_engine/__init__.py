"""Computes the optimum and the stability radius of any problem that a plugin can state.

The engine asks a decision oracle for rivals, finds each rival's exact break-even, and keeps the
proved bounds in a ledger. It names no problem. docs/explanation/method.md gives the proofs.
"""
