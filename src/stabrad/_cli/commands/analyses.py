"""The commands ``stablest``, ``regret``, ``curve``, ``ranges`` and ``count``."""

from typing import Any

import click

import stabrad
from stabrad._analyses.levelled import levelled_stablest
from stabrad._cli import options
from stabrad._cli.output import answer_for_line, json_option
from stabrad._cli.pictures import OF_A_BALANCE, OF_A_RADIUS, plot_options
from stabrad._cli.plan import out_option
from stabrad._reports.answers.counts import count_report
from stabrad._reports.answers.ranges import ranges_report
from stabrad._reports.answers.regret import curve_report, regret_report
from stabrad._reports.answers.stablest import stablest_report

_line_and_balance = options.stacked(
    options.problem_option, options.line_options, options.balance_option
)
_common = options.stacked(
    options.relative_option, options.admissible_option, options.search_options, json_option
)


@click.command()
@_line_and_balance
@options.tolerance_option
@options.gamma_option
@options.inside_option
@_common
@out_option
@plot_options(*OF_A_RADIUS)
def stablest(**flags: Any) -> int:
    """Find the most stable balance within the tolerance of the optimum.

    A balance from --balance or from FILE is shown beside it, with the tasks that move.
    """
    return answer_for_line(levelled_stablest, stablest_report, flags)


@click.command()
@_line_and_balance
@click.option("--drift", metavar="X|X%", required=True, help="The drift; a percentage is relative.")
@options.gamma_option
@_common
@plot_options(*OF_A_BALANCE)
def regret(**flags: Any) -> int:
    """Find the most by which a balance can trail the optimum within a drift."""
    return answer_for_line(stabrad.regret, regret_report, flags)


@click.command()
@_line_and_balance
@click.option("--drift", metavar="X|X%", required=True, help="Where the curve ends.")
@click.option("--points", metavar="N", default="11", show_default=True, help="How many drifts.")
@options.gamma_option
@_common
@plot_options("regret_curve")
def curve(**flags: Any) -> int:
    """Find the regret at evenly spaced drifts from 0."""
    return answer_for_line(stabrad.regret_curve, curve_report, flags)


@click.command()
@_line_and_balance
@options.tolerance_option
@_common
@plot_options("task_ranges")
def ranges(**flags: Any) -> int:
    """Find how far each manual task's time can go by itself."""
    return answer_for_line(stabrad.task_ranges, ranges_report, flags)


@click.command()
@options.problem_option
@options.line_options
@options.admissible_option
@options.time_limit_option
@options.threads_option
@json_option
def count(**flags: Any) -> int:
    """Count the optimal balances of the line in FILE, and the stable ones among them."""
    return answer_for_line(stabrad.optimal_balances, count_report, flags)


COMMANDS = [stablest, regret, curve, ranges, count]
