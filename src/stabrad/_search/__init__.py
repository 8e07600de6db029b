"""Building blocks for plugins: the packing search, enumerations, and parts of models."""
