"""The command ``batch``."""

import click

from stabrad._model.errors import InputError


@click.command()
def batch() -> int:
    """Find the radius of every line in FILES."""
    raise InputError("batch is not available in this version")


COMMANDS = [batch]
