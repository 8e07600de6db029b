"""The command ``batch``."""

from typing import Any

import click

import stabrad
from stabrad._batch.requests import Takt
from stabrad._batch.summary import batch_report, row_line
from stabrad._cli import options
from stabrad._cli.given import given_balance
from stabrad._cli.output import ANSWERED, INTERRUPTED, json_option, print_json
from stabrad._readers.balances import parse_tasks
from stabrad._readers.durations import one_cycle_time
from stabrad._readers.rule_flags import parse_rules
from stabrad._reports.terminal import show
from stabrad._reports.words import printable


def _show_progress(news: stabrad.BatchProgress) -> None:
    line = news.note if news.row is None else f"[{news.done}/{news.total}] {row_line(news.row)}"
    click.echo(printable(line), err=True)


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--out", metavar="FILE", required=True, help="The JSON lines file that gets the rows."
)
@click.option("--csv", metavar="FILE", help="Also write the rows as CSV, at the end.")
@click.option("--jobs", metavar="N", help="Rows computed at once. By default one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Compute on the Dask cluster of this address.")
@click.option(
    "--problem",
    "--problems",
    "problems",
    metavar="a,b,c",
    multiple=True,
    help="Each file gets a row for each. By default its sizes choose one, as for radius.",
)
@options.stations_option
@options.cycle_time_option
@options.takt_option
@options.manual_option
@options.rule_options
@options.extra_option
@options.reading_options
@options.radius_options
@json_option
def batch(
    files: tuple[str, ...], out: str, problems: tuple[str, ...], as_json: bool, **flags: Any
) -> int:
    """Find the radius of every line in FILES, and resume where a run stopped.

    FILES are lines, folders of them, or tables with a 'file' column and sizes. The time limit is
    for each row.
    """
    for name, parse in (("manual", parse_tasks), ("balance", given_balance)):
        if flags[name] is not None:
            flags[name] = parse(flags[name])
    if (takt := flags.pop("takt")) is not None:
        flags["cycle_time"] = Takt(one_cycle_time(flags["cycle_time"], takt))
    flags["rules"] = parse_rules(*map(flags.pop, ("together", "apart", "pins", "max_kinds")))
    names = parse_tasks(",".join(problems)) if problems else None
    try:
        result = stabrad.batch(files, out, names, progress=_show_progress, **flags)
        status = ANSWERED
    except stabrad.Interrupted as interrupted:
        result, status = interrupted.result, INTERRUPTED
    if as_json:
        print_json(result.to_dict())
    else:
        show(batch_report(result, out))
    return status


COMMANDS = [batch]
