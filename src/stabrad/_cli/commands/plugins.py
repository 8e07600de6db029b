"""The commands ``plugins`` and ``plugins check``."""

import json
from typing import Any

import click

from stabrad._analyses.samples import route_on_samples
from stabrad._cli import options
from stabrad._cli.line import LineFlags
from stabrad._cli.output import ANSWERED, REJECTED, json_option, print_json
from stabrad._hooks.registry import Plugin, all_plugins
from stabrad._model.errors import InputError, PluginError
from stabrad._reports.blocks import Headline, Table
from stabrad._reports.terminal import show
from stabrad._results.record import RESULT_FORMAT
from stabrad.testing import check_plugin


@click.group(invoke_without_command=True)
@json_option
@click.pass_context
def plugins(context: click.Context, as_json: bool) -> int:
    """List the installed problems, or check one."""
    if context.invoked_subcommand is None:
        listing = [_describe(plugin) for plugin in all_plugins()]
        if as_json:
            print_json({"format": RESULT_FORMAT, "plugins": listing})
        else:
            show([Table(("Problem", "From", "Route", "About"), list(map(_row, listing)))])
    return ANSWERED


@plugins.command()
@click.argument("name")
@click.argument("file", required=False)
@options.stations_option
@options.cycle_time_option
@options.extra_option
@options.reading_options
@json_option
@click.pass_context
def check(context: click.Context, /, name: str, as_json: bool, **flags: Any) -> int:
    """Check that the parts of the plugin NAME agree, on small lines and on the one in FILE.

    NAME may be A+B. Exit status 1 means that they do not agree.
    """
    if flags["file"] is not None:
        # These extras are sized for the user's line, and would not fit a generated one.
        outcome = check_plugin(name, instance=LineFlags.take(flags).instance())
    elif any(value for flag, value in flags.items() if flag != "extras"):
        raise InputError("flags other than --extra describe a line; name its FILE after the plugin")
    else:
        outcome = check_plugin(name, extras=flags["extras"])
    if as_json or (context.parent and context.parent.params["as_json"]):
        print_json(outcome.to_dict())
    elif outcome:
        but = ", but stabrad does not use all of it" * bool(outcome.notes)
        show([Headline(f"{name} passes{but}"), f"Its {outcome.message}.", *outcome.notes])
    else:
        headline = Headline(f"{name} fails the check of its {outcome.check}")
        show([headline, outcome.message, *outcome.notes])
        if outcome.instance is not None:
            click.echo("\nThe smallest instance found:\n" + json.dumps(outcome.instance.to_dict()))
    return ANSWERED if outcome else REJECTED


def _describe(plugin: Plugin) -> dict[str, Any]:
    keys = ("name", "distribution", "version", "summary", "disabled", "error")
    entry = {key: getattr(plugin, key) for key in keys} | {"route": None}
    try:
        entry["route"] = route_on_samples(plugin.name) if plugin.hooks else None
    except PluginError as error:
        entry["error"] = str(error)
    return entry


def _row(entry: dict[str, Any]) -> tuple[str, ...]:
    origin = (
        f"{entry['distribution']} {entry['version']}" if entry["distribution"] else "this process"
    )
    if entry["disabled"]:
        return entry["name"], origin, "", "Turned off by STABRAD_DISABLE."
    if entry["error"]:
        return entry["name"], origin, "", f"Error: {entry['error']}"
    return entry["name"], origin, entry["route"] or "unknown", entry["summary"]


COMMANDS = [plugins]
