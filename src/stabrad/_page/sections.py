"""The sections below the decision, each with its pictures and tables."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from stabrad import plot
from stabrad._model.errors import Interrupted
from stabrad._model.instance import Instance, manual_tasks
from stabrad._model.tasks import station_names
from stabrad._page.decision import stability
from stabrad._page.findings import DIGITS, Findings, Section, as_shown
from stabrad._reports import stations as tables
from stabrad._reports.answers.head_counts import head_counts_table
from stabrad._reports.answers.radius import stations_and_loss
from stabrad._reports.answers.ranges import (
    ranges_meaning,
    ranges_table,
    sensitive_tasks,
    why_no_ranges,
)
from stabrad._reports.answers.rebalance import distance_from_best, moves_and_stations, steps_table
from stabrad._reports.answers.regret import CURVE_MEANING, curve_summary, curve_table
from stabrad._reports.answers.stablest import moves_table, side_by_side
from stabrad._reports.answers.takt import replaced
from stabrad._reports.blocks import Table
from stabrad._reports.lines.crews import crew_changes, too_long_table
from stabrad._reports.words import sentence
from stabrad._results.results import Result
from stabrad.plot._files import Image, render
from stabrad.plot._gantt import is_schedule

_OF_THE_ALTERNATIVE = "This is about the most stable balance, as the other is not proved to hold."


def _picture(draw: Callable[..., object], *arguments: Any, **options: Any) -> Image:
    return render(partial(draw, *arguments, **options), "svg")


def _balance_picture(line: Instance, result: Result, rival: bool = True) -> Image:
    draw = plot.gantt if is_schedule(line, result) else plot.loads
    return _picture(draw, line, result, rival=rival)


def stations(findings: Findings) -> Section:
    """List the stations of the balance that the verdict is about."""
    line = findings.line
    marks = "A star marks a manual task, whose time drifts." * (
        0 < len(manual_tasks(line)) < len(line.times)
    )
    parts = tables.stations(findings.formatter_of(findings.lead), findings.lead.balance or ())
    return Section("The stations" + " now" * bool(line.balance), [*parts, marks], is_folded=False)


def crews(findings: Findings) -> Section:
    """List the tasks that are too long for the takt, and a balance with crews that makes it."""
    if (found := findings.crews) is None:
        return Section("", [])
    parts: list[str | Table] = [*too_long_table(findings.formatter, found, most=0)]
    if found.staffed and (balance := found.staffed.balance):
        names = station_names((), len(balance))
        parts.append(
            "Each person of a crew does all the station's tasks, on every second piece in a crew "
            "of two. The pace is the load divided by the crew. This balance makes the takt:"
        )
        parts += tables.stations(findings.formatter_of(found.staffed), balance, names=names)
    return Section("With crews", parts, is_folded=False)


def moves(findings: Findings) -> Section:
    """List what each number of moves does, and the stations after the last."""
    steps, last = findings.steps, findings.last_step
    if steps is None or last is None:
        return Section("", [])
    formatter = findings.formatter_of(steps)
    parts = [
        steps_table(formatter, steps),
        distance_from_best(formatter, steps),
        # Steps that only lower the cycle time are still to be judged by the takt.
        *moves_and_stations(findings.formatter if findings.misses_takt else formatter, steps),
    ]
    return Section("The moves", parts, is_folded=False)


def head_counts(findings: Findings) -> Section:
    """List the output, the margin and the moves for each head count near the line's own."""
    if (table := findings.head_counts) is None or not table.head_counts:
        return Section("", [])
    heading = f"With more or fewer {'people' if findings.line.max_crew > 1 else 'stations'}"
    return Section(heading, list(head_counts_table(findings.line, table, DIGITS)), is_folded=False)


def loss(findings: Findings) -> Section:
    """Show the radius of the balance studied, and the drift that ends it."""
    result = findings.shown.radius
    formatter = findings.formatter_of(result)
    whose = "This is about the balance that was found first." * (findings.lead is not result)
    told = stability(formatter, result) if formatter.takt is None or result.objective else ""
    picture = _balance_picture(findings.line, result)
    parts = [sentence([whose, told]), picture, *stations_and_loss(formatter, result)]
    return Section("How drift ends this balance", parts)


def regret(findings: Findings) -> Section:
    """Show the regret curve."""
    assert findings.curve is not None
    curve, formatter = findings.curve, findings.formatter_of(findings.curve)
    words = sentence([curve_summary(formatter, curve), CURVE_MEANING])
    parts = words, _picture(plot.regret_curve, curve), curve_table(formatter, curve)
    return Section("What drift can cost", parts)


def stablest(findings: Findings) -> Section:
    """Show the most stable balance, and how to get there."""
    line, result = findings.line, findings.shown.stablest

    def parts() -> Iterator[str | Table | Image]:
        if result is None or result.balance is None:
            return
        formatter = findings.formatter_of(result)
        is_settled = as_shown(result.lower or Fraction(0)) == as_shown(result.upper or Fraction(0))
        yield (
            "No balance that is good enough bears more drift than this one."
            if result.lower is not None and is_settled
            else "The time ran out, so a more stable balance than this one may exist."
        )
        yield side_by_side(formatter, result, "Yours" if line.balance else "Found first")
        if (own := replaced(result)) and line.balance:
            yield _balance_picture(line, result, rival=False)
            yield from tables.stations(formatter, result.balance, before=own)
            yield crew_changes(formatter, own, result.balance)
            yield moves_table(formatter, result) if result.moves else ""

    return Section("The most stable balance", list(parts()))


def ranges(findings: Findings) -> Section:
    """Show each task's range."""
    line, result = findings.line, findings.shown.ranges
    assert result is not None
    formatter = findings.formatter_of(result)
    parts: list[str | Table | Image] = [_whose(findings)]
    if result.margins is None:
        parts.append(why_no_ranges(formatter, result))
    else:
        picture = _picture(plot.task_ranges, line, result)
        parts += [ranges_meaning(formatter, result), picture, *ranges_table(formatter, result)]
    return Section("The tasks to watch", parts)


def region(findings: Findings, time_limit: float) -> Section:
    """Show the region of the two most sensitive tasks. Ctrl-C raises with the section so far."""
    line, result, known = findings.line, findings.watched, findings.shown.ranges
    sensitive = list(sensitive_tasks(findings.formatter_of(known), known)) if known else []
    tasks = sensitive[:2] if len(sensitive) >= 2 else None
    picture = _picture(plot.region, line, result, tasks=tasks, time_limit=time_limit)
    meaning = (
        "The stability ball holds the times that all manual tasks may take at once. While only "
        "two of them move, there is often more room."
    )
    section = Section("Two tasks together", [_whose(findings), meaning, picture])
    if picture.is_interrupted:
        raise Interrupted(section)
    return section


def ball(findings: Findings) -> Section:
    """Show the whole ball of a line with few manual tasks."""
    picture = _picture(plot.ball, findings.line, findings.watched)
    return Section("The stability ball", [_whose(findings), picture])


def precedence(findings: Findings) -> Section:
    """Show the arcs, with the stations of the balance that the verdict is about."""
    return Section("Precedence", [_picture(plot.precedence, findings.line, findings.lead)])


def _whose(findings: Findings) -> str:
    is_other = findings.watched is not findings.lead and findings.shown.alternative is not None
    return _OF_THE_ALTERNATIVE * is_other
