"""The Python fallback: the packing search without the C++ kernel, for machines with no compiler."""
