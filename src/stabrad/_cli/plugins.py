"""The command ``plugins``."""

import click

from stabrad._cli.output import ANSWERED, json_option, print_json
from stabrad._hooks.registry import all_plugins
from stabrad._model.results import RESULT_FORMAT
from stabrad._reports.blocks import Table
from stabrad._reports.terminal import show


@click.command()
@json_option
def plugins(as_json: bool) -> int:
    """List the installed problems."""
    found = all_plugins()
    if as_json:
        keys = ("name", "distribution", "version", "summary", "error")
        listing = [{key: getattr(plugin, key) for key in keys} for plugin in found]
        print_json({"format": RESULT_FORMAT, "plugins": listing})
    else:
        rows = [
            (p.name, f"{p.distribution} {p.version}", f"Error: {p.error}" if p.error else p.summary)
            for p in found
        ]
        show([Table(("Problem", "From", "About"), rows)])
    return ANSWERED


COMMANDS = [plugins]
