"""The command ``convert``."""

import json
from pathlib import Path
from typing import Any

import click

from stabrad._cli import options
from stabrad._cli.line import LineFlags
from stabrad._cli.output import ANSWERED


@click.command()
@options.line_options
@click.argument("out")
def convert(out: str, **flags: Any) -> int:
    """Write the line in FILE to OUT, as JSON."""
    text = json.dumps(LineFlags.take(flags).instance().to_dict())
    with Path(out).open("x", encoding="utf-8") as file:
        file.write(text)
    return ANSWERED


COMMANDS = [convert]
