"""Greedy balances, so that a time-out returns a decent one. The plugin judges each."""
