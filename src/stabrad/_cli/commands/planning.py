"""The commands ``headcount`` and ``timestudy``."""

from functools import partial
from typing import Any

import click

import stabrad
from stabrad._analyses.time_study.readings import new_times
from stabrad._cli import options
from stabrad._cli.advice import Advice
from stabrad._cli.line import LineFlags
from stabrad._cli.output import INTERRUPTED, deliver, json_option, print_json
from stabrad._cli.pictures import Plotting
from stabrad._cli.plan import Planning, out_option
from stabrad._hooks.problem import Problem
from stabrad._model.errors import InputError
from stabrad._problems.head_counts import is_plain_line
from stabrad._readers.time_study.read import StudyOptions, read_study
from stabrad._reports.answers.head_counts import head_counts_report, with_output
from stabrad._reports.answers.time_study import is_taken, time_study_report
from stabrad._reports.lines.figures import with_figures
from stabrad._reports.terminal import show
from stabrad._reports.words import printable
from stabrad._results.head_counts import HeadCountTable
from stabrad._results.time_study import TimeStudyResult, retimed


@click.command()
@options.line_options
@options.balance_flag("The balance in use, from which moves are counted. By default the file's.")
@click.option(
    "--around",
    metavar="N",
    default="2",
    show_default=True,
    help="How many people, or stations, fewer and more than the line has.",
)
@options.relative_option
@options.gamma_option
@options.time_limit_option
@options.threads_option
@json_option
def headcount(as_json: bool, **flags: Any) -> int:
    """Show the output, takt margin and fewest moves for each head count of a straight line."""
    plotting = Plotting(flags)
    given = LineFlags.take(flags)
    line = given.instance()
    if (plugin := given.plugin()) is not None and not is_plain_line(Problem(line, plugin)):
        raise InputError(
            f"{given.file} is an instance of {plugin}, and headcount is for plain, straight lines; "
            "to compare sizes, run batch or solve with several values of --stations"
        )

    def tell(table: HeadCountTable) -> None:
        print_json(with_output(line, table)) if as_json else show(head_counts_report(line, table))

    compute = partial(stabrad.head_counts, line, time_limit=plotting.begin(line), **flags)
    return deliver(compute, tell, plotting)


@click.command()
@options.problem_option
@options.line_options
@click.argument("study")
@options.balance_flag("The balance in use. By default the file's.")
@click.option("--rating", metavar="95%", help="That of all readings, if STUDY gives none.")
@click.option("--allowance", metavar="15%", help="What is added to all times, if STUDY gives none.")
@click.option("--study-sheet", metavar="NAME", help="The sheet of STUDY that holds the new times.")
@click.option(
    "--study-column",
    "study_columns",
    metavar="ROLE=HEADER",
    multiple=True,
    callback=lambda _context, _flag, settings: options.columns_by_role(settings, "--study-column"),
    help="The column of STUDY for a role: id, time, product, rating or allowance. time=C:G takes "
    "several readings, and ROLE= turns a role off. May be repeated.",
)
@click.option("--study-cells", metavar="A14:C23", help="Where the table is in STUDY.")
@click.option("--study-unit", metavar="s|min|h", help="That of STUDY, if it names none.")
@options.tolerance_option
@click.option("--max-moves", metavar="K", help="The most tasks that may change their station.")
@options.relative_option
@options.gamma_option
@options.time_limit_option
@options.threads_option
@json_option
@out_option
def timestudy(study: str, as_json: bool, **flags: Any) -> int:
    """Hold the balance in FILE against the new times or stopwatch readings in STUDY.

    --out writes the line at its new times, after the moves if any are needed.
    """
    planning, plotting = Planning(flags, study), Plotting(flags)
    how = {name: flags.pop(f"study_{name}") for name in ("sheet", "columns", "cells", "unit")}
    how |= {name: flags.pop(name) for name in ("rating", "allowance")}
    given = LineFlags.take(flags)
    line, problem, why = given.load()
    readings, account = read_study(study, line, StudyOptions(**how, encoding=given.encoding))
    click.echo("\n".join(map(printable, account)), err=True)
    updated, times = retimed(line, new_times(line, readings)), dict[Any, Any]()
    for (task, product), own in readings.items():
        times.setdefault(task, {})[product] = own
    seconds, advice = plotting.begin(line), list[Advice]()
    planning.begin(None, updated)

    def tell(result: TimeStudyResult) -> None:
        steps = result.rebalance
        advice.extend([Advice(updated, steps, plotting.seconds_left())] if steps else [])
        try:
            if as_json:
                print_json(with_figures(updated, result) if is_taken(result) else result.to_dict())
            else:
                report = time_study_report(line, result, why)
                show([*report, *(block for each in advice for block in each.first())])
        finally:
            is_lost = False in (result.is_best, result.makes_takt)
            planning.finish(steps if is_lost else result)

    compute = partial(stabrad.time_study, line, problem, times, time_limit=seconds, **flags)
    status = deliver(compute, tell, plotting)
    return INTERRUPTED if any(each.is_interrupted for each in advice) else status


COMMANDS = [headcount, timestudy]
