"""Builds balances by greedy rules, so that even a call that runs out of time returns a fair one."""
