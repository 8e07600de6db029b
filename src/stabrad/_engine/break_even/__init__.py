"""Finds break-evens: the least drift at which one given rival wins, or one limit breaks.

All of it is exact arithmetic on a few affine functions, and none of it searches among balances.
"""
