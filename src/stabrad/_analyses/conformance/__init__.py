"""Checks that the parts of a plugin agree with each other. `stabrad.testing` offers it to users."""
