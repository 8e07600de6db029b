"""Building blocks for plugins: the packing search and the enumeration of balances."""
