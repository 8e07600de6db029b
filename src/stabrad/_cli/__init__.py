"""The ``stabrad`` command."""
