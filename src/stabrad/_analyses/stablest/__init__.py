"""Finds the most stable balance: that of largest radius among those near the optimum."""
