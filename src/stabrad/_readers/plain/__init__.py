"""The plain-text formats of the field's benchmarks."""
