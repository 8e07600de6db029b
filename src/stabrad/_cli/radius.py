"""The commands ``radius``, ``solve``, ``verify`` and ``demo``."""

from functools import partial
from typing import Any

import click

import stabrad
from stabrad._cli import options
from stabrad._cli.line import LineFlags
from stabrad._cli.output import ANSWERED, REJECTED, answer, answer_for_line, json_option, print_json
from stabrad._cli.pictures import OF_A_BALANCE, OF_A_RADIUS, Plotting, plot_options
from stabrad._readers.json_text import read_json
from stabrad._readers.text import located
from stabrad._reports.blocks import Block, Headline
from stabrad._reports.radius import radius_report
from stabrad._reports.solution import solution_report
from stabrad._reports.terminal import show
from stabrad.paper._example import example


@click.command()
@options.problem_option
@options.line_options
@options.radius_options
@json_option
@plot_options(*OF_A_RADIUS)
def radius(**flags: Any) -> int:
    """Find the stability radius of a balance of the line in FILE."""
    return answer_for_line(stabrad.radius, radius_report, flags)


@click.command()
@options.problem_option
@options.line_options
@options.admissible_option
@options.search_options
@json_option
@plot_options(*OF_A_BALANCE)
def solve(**flags: Any) -> int:
    """Find an optimal balance of the line in FILE."""
    return answer_for_line(stabrad.solve, solution_report, flags)


@click.command()
@click.argument("file")
@click.argument("result", metavar="RESULT.json")
@options.table_options
@json_option
def verify(result: str, as_json: bool, **flags: Any) -> int:
    """Recheck the witness of a result. This proves its upper bound only.

    RESULT.json is what --json printed for FILE. Exit status 1 means that it was rejected.
    """
    line, stored = LineFlags.take(flags).instance(), read_json(result)
    with located(result):
        verification = stabrad.verify(line, stored)
    if as_json:
        print_json(verification.to_dict())
    else:
        show([Headline("Accepted" if verification else "Rejected"), verification.message])
    return ANSWERED if verification else REJECTED


@click.command()
@json_option
@plot_options(*OF_A_RADIUS)
def demo(as_json: bool, **flags: Any) -> int:
    """Find the radius of the example of Sotskov, Werner and Zatsiupa."""
    line, plotting = example(), Plotting(flags)
    plotting.begin(line)

    def report(result: stabrad.RadiusResult) -> list[Block]:
        origin = (
            "This is the example of Sotskov, Werner and Zatsiupa, with reconstructed arcs. The "
            "radius is that of their Definition 1; their formulas give 2/3, a lower bound on it. "
            "'stabrad paper' shows why."
        )
        return [*radius_report(line, result), origin]

    return answer(partial(stabrad.radius, line, "salbp2"), report, as_json, plotting)


COMMANDS = [radius, solve, verify, demo]
