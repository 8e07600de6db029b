"""The commands ``radius``, ``solve``, ``verify`` and ``demo``."""

import json
from functools import partial
from typing import Any

import click

import stabrad
from stabrad._cli import options
from stabrad._cli.line import LineFlags
from stabrad._cli.output import ANSWERED, REJECTED, answer, answer_for_line, json_option, print_json
from stabrad._cli.pictures import OF_A_BALANCE, OF_A_RADIUS, Plotting, plot_options
from stabrad._cli.plan import out_option
from stabrad._engine.clock import Clock
from stabrad._readers.json_text import read_json
from stabrad._readers.text import located
from stabrad._reports.answers.radius import radius_report
from stabrad._reports.answers.solution import solution_report
from stabrad._reports.blocks import Block, Headline
from stabrad._reports.terminal import show

_VERDICTS = {
    "confirmed": "Accepted and confirmed",
    "undecided": "Accepted, but not confirmed",
    "refuted": "Refuted",
}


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
@out_option
@plot_options(*OF_A_BALANCE)
def solve(**flags: Any) -> int:
    """Find an optimal balance of the line in FILE, with its stations levelled."""
    from stabrad._analyses.levelled import levelled_optimum

    return answer_for_line(levelled_optimum, solution_report, flags)


@click.command()
@click.argument("file")
@click.argument("result", metavar="RESULT.json")
@options.reading_options
@click.option(
    "--lower", is_flag=True, help="Also have a second route try to break the lower bound."
)
@options.time_limit_option
@json_option
def verify(result: str, lower: bool, time_limit: str, as_json: bool, **flags: Any) -> int:
    """Recheck a result. Its witness proves one bound, and --lower tries the other.

    RESULT.json is what --json printed for FILE. Exit status 1 means that it was rejected or
    refuted.
    """
    Clock(time_limit)  # A bad limit is no fault of the result's file.
    line, stored = LineFlags.take(flags).instance(), read_json(result)
    with located(result):
        verification = stabrad.verify(line, stored, lower, time_limit)
    if as_json:
        print_json(verification.to_dict())
    else:
        verdict = _VERDICTS[verification.lower] if verification.lower else None
        headline = Headline(verdict or ("Accepted" if verification else "Rejected"))
        show([headline, *verification.message.split("\n")])
        if verification.witness is not None:
            click.echo("\nThe witness:\n" + json.dumps(verification.witness.to_dict()))
    return ANSWERED if verification else REJECTED


@click.command()
@json_option
@plot_options(*OF_A_RADIUS)
def demo(as_json: bool, **flags: Any) -> int:
    """Find the radius of the example of Sotskov, Werner and Zatsiupa."""
    line, plotting = stabrad.paper.example(), Plotting(flags)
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
