"""Frozen data: numbers, instances, affine forms and the ball."""
