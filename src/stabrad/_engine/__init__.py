"""The optimum and the stability radius of any problem that the hooks can state."""
