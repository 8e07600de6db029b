"""Questions about a line, or about a result, beyond the optimum and the radius."""
