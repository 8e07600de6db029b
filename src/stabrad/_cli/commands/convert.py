"""The command ``convert``."""

import os
from pathlib import Path
from typing import Any

import click

from stabrad._cli import options
from stabrad._cli.given import files_read
from stabrad._cli.line import LineFlags
from stabrad._cli.output import ANSWERED, json_option, print_json
from stabrad._model.errors import InputError, excerpt
from stabrad._readers.balances import parse_tasks
from stabrad._readers.text import located
from stabrad._reports.instance_files import FORMATS, PARTS, instance_file, without
from stabrad._reports.saving import require_apart, save
from stabrad._reports.words import counted, printable


def _parts(written: tuple[str, ...]) -> list[str]:
    parts = parse_tasks(",".join(written))
    for part in parts:
        if part not in PARTS:
            raise InputError(f"--drop takes some of {','.join(PARTS)}, not {excerpt(part)}")
    return parts


@click.command()
@options.line_options
@click.argument("out")
@options.balance_flag()
@click.option(
    "--drop",
    metavar="PART,...",
    multiple=True,
    callback=lambda _context, _flag, written: _parts(written),
    help=f"Leave out what OUT cannot hold: {', '.join(PARTS)}. "
    "Without their ids, the tasks are numbered from 1.",
)
@click.option("--force", is_flag=True, help="Replace OUT if it exists, unless it is an input.")
@json_option
def convert(out: str, drop: list[str], force: bool, as_json: bool, **flags: Any) -> int:
    """Write the line in FILE to OUT, which ends in .json, .alb, .csv or .xlsx.

    Nothing that bears on an answer is left out unless --drop names it.
    """
    source = LineFlags.take(flags)
    require_apart(out, [source.file, source.arcs])
    kind = Path(out).suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{out} must end in one of {', '.join(f'.{each}' for each in FORMATS)}")
    line = source.instance()
    require_apart(out, files_read())
    with located(f"--drop {','.join(drop)}"):
        line = without(line, drop) if drop else line
    with located(out):
        data, lacking = instance_file(line, kind)
    if os.path.lexists(out) and not force:
        raise InputError(f"{out} exists; choose another name, or add --force to replace it")
    save(out, data)
    if lacking:
        click.echo(
            printable(f"Left out of {out}, which changes no answer: {', '.join(lacking)}."),
            err=True,
        )
    tasks, arcs = len(line.tasks), len(line.precedence)
    if as_json:
        print_json({"format": 1, "file": out, "tasks": tasks, "arcs": arcs})
    else:
        click.echo(
            printable(
                f"Wrote {out}: {counted(tasks, 'task')} and {counted(arcs, 'precedence link')}."
            )
        )
    return ANSWERED


COMMANDS = [convert]
