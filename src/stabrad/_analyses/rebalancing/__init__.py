"""Finds the best balances within a few moves of the one in use."""
