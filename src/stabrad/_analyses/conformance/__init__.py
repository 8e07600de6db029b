"""Checks that the parts of a plugin agree with each other. `stabrad.testing` is its face."""
