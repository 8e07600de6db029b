"""The sections of the page, each with its pictures and tables."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from stabrad import plot
from stabrad._model.errors import Interrupted
from stabrad._page.findings import Findings, Section
from stabrad._page.verdict import stablest_summary
from stabrad._reports.blocks import Table
from stabrad._reports.radius import stations_and_loss
from stabrad._reports.ranges import ranges_meaning, ranges_table, sensitive_tasks, why_no_ranges
from stabrad._reports.regret import CURVE_MEANING, curve_table
from stabrad._reports.stablest import moves_table, side_by_side
from stabrad._reports.stations import station_table
from stabrad.plot._files import Image, render

_OF_THE_ALTERNATIVE = "This is about the most stable balance, as the other is not proved to hold."


def _picture(draw: Callable[..., object], *arguments: Any, **options: Any) -> Image:
    return render(partial(draw, *arguments, **options), "svg")


def stations(findings: Findings) -> Section:
    """Show the balance studied, and the rival that beats it."""
    line, result = findings.line, findings.radius
    marks = "A star marks a manual task, whose time drifts." * (
        0 < len(line.manual) < len(line.times)
    )
    picture = _picture(plot.loads, line, result)
    return Section("The stations", [picture, marks, *stations_and_loss(line, result)])


def regret(findings: Findings) -> Section:
    """Show the regret curve."""
    assert findings.curve is not None
    parts = CURVE_MEANING, _picture(plot.regret_curve, findings.curve), curve_table(findings.curve)
    return Section("What drift can cost", parts)


def stablest(findings: Findings) -> Section:
    """Show the most stable balance, and how to get there, if it is another one."""
    line, result = findings.line, findings.alternative

    def parts() -> Iterator[str | Table | Image]:
        if result is not None and result.balance is not None:
            yield stablest_summary(findings, result)
            yield side_by_side(result, "Yours" if line.balance else "Found first")
            yield _picture(plot.loads, line, result, rival=False)
            yield station_table("Station", result.balance, result.manual, {"Load": line.times})
            yield moves_table(result)

    return Section("The most stable balance", list(parts()))


def ranges(findings: Findings) -> Section:
    """Show each task's range."""
    line, result = findings.line, findings.ranges
    assert result is not None
    parts: list[str | Table | Image] = [_whose(findings)]
    if result.margins is None:
        parts.append(why_no_ranges(result))
    else:
        picture = _picture(plot.task_ranges, line, result)
        parts += [ranges_meaning(line, result), picture, *ranges_table(line, result)]
    return Section("The tasks to watch", parts)


def region(findings: Findings, time_limit: float) -> Section:
    """Show the region of the two most sensitive tasks. Ctrl-C raises with the section so far."""
    line, result = findings.line, findings.watched
    sensitive = list(sensitive_tasks(line, findings.ranges)) if findings.ranges else []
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
    """Show the arcs, with the stations of the balance studied."""
    return Section("Precedence", [_picture(plot.precedence, findings.line, findings.radius)])


def _whose(findings: Findings) -> str:
    return _OF_THE_ALTERNATIVE * findings.watches_alternative
