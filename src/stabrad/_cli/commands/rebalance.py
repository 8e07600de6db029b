"""The command ``rebalance``."""

from functools import partial
from typing import Any

import click

from stabrad._analyses.rebalancing.rebalance import rebalance as find_steps
from stabrad._cli import options
from stabrad._cli.line import LineFlags
from stabrad._cli.output import answer, json_option
from stabrad._cli.pictures import Plotting, plot_options
from stabrad._cli.plan import Planning, out_option
from stabrad._reports.answers.rebalance import rebalance_report


@click.command()
@options.problem_option
@options.line_options
@options.balance_flag("The balance in use, which may lack new tasks. By default the file's.")
@click.option(
    "--max-moves",
    metavar="K",
    help="The most tasks that may change their station. By default 3 more than the fewest that "
    "give a feasible balance.",
)
@options.relative_option
@options.gamma_option
@options.time_limit_option
@options.threads_option
@json_option
@out_option
@plot_options("steps")
def rebalance(as_json: bool, **flags: Any) -> int:
    """Find the few moves that help the balance in use most.

    It may be over takt, break a rule, or have another number of stations than --stations.
    --out writes the last step.
    """
    planning, plotting = Planning(flags), Plotting(flags)
    given = LineFlags.take(flags)
    line, start, problem, why = given.load_start()
    compute = partial(find_steps, line, problem, start, time_limit=plotting.begin(line), **flags)
    planning.begin(given, line)
    report = partial(rebalance_report, line, why=why)
    return answer(compute, report, as_json, plotting, planning)


COMMANDS = [rebalance]
