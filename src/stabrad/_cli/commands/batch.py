"""The command ``batch``."""

from collections.abc import Callable
from functools import partial
from typing import Any

import click

import stabrad
from stabrad._batch.requests import Takt
from stabrad._batch.summary import batch_report, row_line
from stabrad._cli import options
from stabrad._cli.given import given_balance
from stabrad._cli.output import ANSWERED, INTERRUPTED, json_option, print_json
from stabrad._cli.pictures import picture_target, write_picture
from stabrad._model.errors import InputError
from stabrad._readers.balances import parse_tasks
from stabrad._readers.durations import one_cycle_time, typed_time, with_demand
from stabrad._readers.overrides import parse_mix, parse_products
from stabrad._readers.rule_flags import parse_rules
from stabrad._reports.target import Target
from stabrad._reports.terminal import show
from stabrad._reports.words import printable
from stabrad._results.batch import OF_RADII, analysis_named

_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("analysis", "stations", "people", "tolerance", "gamma", "drift"), parse_tasks),
    **dict.fromkeys(("manual", "uncertain_stations", "crews"), parse_tasks),
    "balance": given_balance,
    "mix": parse_mix,
    "products": parse_products,
}


def _show_progress(news: stabrad.BatchProgress) -> None:
    line = news.note if news.row is None else f"[{news.done}/{news.total}] {row_line(news.row)}"
    click.echo(printable(line), err=True)


def _times(typed: str) -> list[str]:
    """Split a list of times. A comma is a decimal mark where that makes one time, as in 1,5min."""
    try:
        typed_time(typed)
    except InputError:
        return parse_tasks(typed)
    return [typed]


def _picture(path: str | None, analyses: list[str], others: list[str | None]) -> Target | None:
    """Return the file of ``--plot``, and refuse now what would fail after the work."""
    if path is None:
        return None
    if not any(analysis_named(name) in OF_RADII for name in analyses):
        raise InputError("--plot draws radii against gamma; add radius or stablest to --analysis")
    return picture_target(path, others)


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
@click.option(
    "--analysis",
    metavar="a,b,c",
    default="radius",
    show_default=True,
    help="Any of radius, solve, stablest, regret and count. Each gets its own rows.",
)
@options.stations_option
@options.crew_options
@options.cycle_time_option
@options.takt_option
@options.demand_options
@options.mix_option
@options.manual_option
@options.uncertain_stations_option
@options.rule_options
@options.extra_option
@options.reading_options
@options.radius_options
@click.option("--drift", metavar="X|X%", help="The drift of regret; a percentage is relative.")
@click.option(
    "--plot", metavar="FILE", help="Also draw the radii against gamma: .png, .svg or .pdf."
)
@json_option
def batch(
    files: tuple[str, ...], out: str, problems: tuple[str, ...], as_json: bool, **flags: Any
) -> int:
    """Study every line in FILES, and resume where a run stopped.

    FILES are lines, folders of them, or tables with a 'file' column and sizes. --analysis,
    --stations, --people, --cycle-time, --takt, --demand, --tolerance, --gamma and --drift take
    lists such as 1,2,3, and every combination gets a row. The time limit is for each row.
    """
    for name, parse in _PARSERS.items():
        if flags[name] is not None:
            flags[name] = parse(flags[name])
    takt = flags.pop("takt")
    if (typed := one_cycle_time(flags["cycle_time"], takt)) is not None:
        flags["cycle_time"] = list(map(str if takt is None else Takt, _times(str(typed))))
    demands, available = parse_tasks(flags.pop("demand") or ""), flags.pop("available")
    if demands or available is not None:
        first = with_demand(typed, next(iter(demands), None), available)
        others = (with_demand(None, demand, available) for demand in demands[1:])
        flags["cycle_time"] = list(map(Takt, [first, *others]))
    picture = _picture(
        flags.pop("plot"), flags["analysis"], [*files, out, flags["csv"], flags["arcs"]]
    )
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
    if picture is not None:
        from stabrad import plot

        write_picture(picture, partial(plot.gamma_curve, result))
    return status


COMMANDS = [batch]
