"""Runs a computation and prints its answer, also after Ctrl-C."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import click

from stabrad._cli.advice import Advice
from stabrad._cli.given import warn_of_unread_extras
from stabrad._cli.line import LineFlags
from stabrad._cli.pictures import Plotting
from stabrad._cli.plan import Planning
from stabrad._model.errors import InputError, Interrupted
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import head_count
from stabrad._reports.blocks import Block
from stabrad._reports.lines.figures import with_figures
from stabrad._reports.terminal import live_bounds, show
from stabrad._reports.units import Units
from stabrad._results.record import Record
from stabrad._results.results import Result

ANSWERED = 0
REJECTED = 1
BAD_INPUT = 2
INTERRUPTED = 130

_Reached = TypeVar("_Reached")
_Result = TypeVar("_Result", bound=Record)

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def print_json(document: dict[str, Any]) -> None:
    """Print JSON with one top-level key on each line."""
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    click.echo("{\n" + ",\n".join(lines) + "\n}")


def run(compute: Callable[..., _Reached], units: Units) -> tuple[_Reached, int]:
    """Call `compute` with a progress listener, and return what it reached and the exit status."""
    try:
        with live_bounds(units) as progress:
            reached = compute(progress=progress)
    except Interrupted as interrupted:
        return interrupted.result, INTERRUPTED
    warn_of_unread_extras()
    return reached, ANSWERED


def answer(
    compute: Callable[..., _Result],
    report: Callable[[_Result], Iterable[Block]],
    as_json: bool,
    plotting: Plotting,
    planning: Planning | None = None,
) -> int:
    """`run` a computation, print its result, write the files asked for, and return the status."""
    given_advice: list[Advice] = []

    def print_answer(result: _Result) -> None:
        if not isinstance(result, Result):
            print_json(result.to_dict()) if as_json else show(report(result))
            return
        advice = Advice(plotting.units.line, result, plotting.seconds_left())
        given_advice.append(advice)
        if as_json:
            print_json(with_figures(plotting.units.line, result, advice.crews))
        else:
            headline, *rest = report(result)
            show([headline, *advice.first(), *rest, *advice.last()])

    def tell(result: _Result) -> None:
        try:
            print_answer(result)
        finally:
            if planning is not None and isinstance(result, Result):
                planning.finish(result)

    status = deliver(compute, tell, plotting)
    return INTERRUPTED if any(advice.is_interrupted for advice in given_advice) else status


def deliver(
    compute: Callable[..., _Result], tell: Callable[[_Result], None], plotting: Plotting
) -> int:
    """Do as `answer` does, with `tell` to print the result."""
    result, status = run(compute, plotting.units)
    try:
        tell(result)
    finally:
        # A reader that closes the pipe early, as `head` does, still gets its files.
        if plotting.finish(result, status == INTERRUPTED):
            status = INTERRUPTED
    return status


def answer_for_line(
    analysis: Callable[..., _Result],
    report: Callable[[Instance, _Result, str], Iterable[Block]],
    flags: dict[str, Any],
) -> int:
    """`answer` for the line and problem that the flags name. The others go to the analysis."""
    as_json, planning, plotting = flags.pop("as_json"), Planning(flags), Plotting(flags)
    given = LineFlags.take(flags)
    line, problem, why = given.load()
    compute = partial(analysis, line, problem, time_limit=plotting.begin(line), **flags)
    planning.begin(given, line)
    with _resizing_advice(given, line):
        return answer(compute, lambda found: report(line, found, why), as_json, plotting, planning)


@contextmanager
def _resizing_advice(given: LineFlags, line: Instance) -> Iterator[None]:
    """Add a way out if the balance in use is refused, as the line was given another size."""
    try:
        yield
    except InputError as error:
        in_use = head_count(line.balance or ())
        if line.stations in (None, in_use) or not str(error).startswith(
            f"the balance has {in_use} "
        ):
            raise
        told = f"{error}; 'stabrad rebalance' finds the moves to that size"
        is_in_table = given.balance is None and given.table() is not None
        raise InputError(
            told + ", and --column station= ignores the balance" * is_in_table
        ) from None
