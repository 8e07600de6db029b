"""Counts the optimal balances, and the stable ones among them."""
