"""The command ``compare``."""

from functools import partial
from typing import Any

import click

import stabrad
from stabrad._cli import options
from stabrad._cli.line import LineFlags
from stabrad._cli.output import answer, deliver, json_option
from stabrad._cli.pictures import Plotting, plot_options
from stabrad._model.errors import InputError, excerpt
from stabrad._readers.balances import parse_tasks
from stabrad._reports.answers.comparison import comparison_report
from stabrad._reports.sheets import csv_text


def _tolerances(written: str) -> str | dict[str, str]:
    if "=" not in written:
        return written
    pairs = [entry.partition("=") for entry in parse_tasks(written)]
    tolerances = {name.strip(): amount for name, equals, amount in pairs if equals}
    if len(tolerances) < len(pairs):
        raise InputError(
            f"--tolerance {excerpt(written)} must name each problem once: salbp2=3,salbp1=1"
        )
    return tolerances


@click.command()
@click.option(
    "--problems", metavar="a,b,c", help="The problems. By default all that are installed."
)
@options.line_options
@options.balance_option
@click.option(
    "--tolerance",
    metavar="X%|X|NAME=X,...",
    default="0",
    help="A share for all problems, a time for those that minimise a load, or one for each.",
)
@click.option(
    "--by",
    metavar="radius|stablest|count",
    default="radius",
    show_default=True,
    help="The radius of one balance, the largest radius, or the share of stable optimal balances.",
)
@options.relative_option
@options.gamma_option
@options.search_options
@json_option
@click.option("--csv", "as_csv", is_flag=True, help="Print the rows as CSV.")
@plot_options("comparison")
def compare(problems: str | None, tolerance: str, as_json: bool, as_csv: bool, **flags: Any) -> int:
    """Compare the stability of the line in FILE under several problems."""
    if as_json and as_csv:
        raise InputError("give --json or --csv, not both")
    plotting = Plotting(flags)
    line = LineFlags.take(flags).instance()
    names = None if problems is None else parse_tasks(problems)
    flags["time_limit"] = plotting.begin(line)
    compute = partial(stabrad.compare, line, names, _tolerances(tolerance), **flags)
    if not as_csv:
        return answer(compute, partial(comparison_report, line), as_json, plotting)
    return deliver(compute, _print_csv, plotting)


def _print_csv(comparison: stabrad.Comparison) -> None:
    records = comparison.records()
    click.echo(csv_text(records, list(records[0])), nl=False)


COMMANDS = [compare]
