"""The command ``report``."""

import click


@click.command()
def report() -> int:
    """Write one page on the line in FILE."""
    raise click.UsageError("this command is not built yet")


COMMANDS = [report]
