"""Frozen data: numbers, instances, affine forms and results."""
