"""The packing search in pure Python, for where there is no compiler."""
