"""Packing with crews or several products: vector packing into bins of several sizes."""
