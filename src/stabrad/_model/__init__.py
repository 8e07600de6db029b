"""The frozen data that all layers share: numbers, instances, affine functions and the ball."""
