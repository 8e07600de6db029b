"""Findings that the terminal and the page both report, as clauses that each puts into sentences."""

import math
from fractions import Fraction
from typing import NamedTuple

from stabrad._analyses.margins import Margins, StationMargin
from stabrad._model.tasks import name_some
from stabrad._reports.formatter import Formatter
from stabrad._reports.words import counted
from stabrad._results.results import RadiusResult

_FEW = 5
_MOST_OVER = 50


class FirstBreak(NamedTuple):
    """The station that the least drift overloads, why, and a sentence on any that tie with it."""

    place: str
    reason: str
    ties: str


def first_break(formatter: Formatter, found: Margins, most_tasks: int = _FEW) -> FirstBreak | None:
    """Return where drift first breaks a limit, unless it never does or one is broken already."""
    if not found.first:
        return None
    first, *tied = found.first
    drivers = name_some(map(formatter.task, first.drivers), most_tasks)
    room = f"{_room(formatter, first.idle)} of idle time" if first.idle else "no idle time"
    return FirstBreak(
        _place(first).capitalize(),
        f"it has {room} for the drift of {counted(len(first.drivers), 'task')}: {drivers}",
        f"The same drift breaks {name_some(map(_place, tied), _FEW)}." if tied else "",
    )


def overloads(formatter: Formatter, found: Margins) -> str:
    """List the stations that are over their limits at the nominal times, and by how much."""
    over = (f"{_place(each)} by {_room(formatter, -each.idle)}" for each in found.over)
    return name_some(over, _MOST_OVER)


def obstacle(formatter: Formatter, count: int | None) -> str:
    """Return what keeps every balance on `count` stations from meeting the takt, if it is plain."""
    takt, times = formatter.takt, formatter.line.times
    if takt is None:
        return ""
    task = max(times, key=times.units.__getitem__)
    if times[task] > takt:
        longest = f"{formatter.task(task, 'task ')} alone takes {formatter.time(times[task])}"
        return f"{longest}, which is longer than the takt"
    work = times.load(times)
    if count is None or work <= takt * count:
        return ""
    needed = counted(math.ceil(work / takt), "station")
    return f"the work, {formatter.time(work)} in all, needs at least {needed} at this takt"


def loss_by_speed(formatter: Formatter, result: RadiusResult, loss: str) -> str:
    """Say so, of the `loss`, if a rival wins where the balance runs as well as it does now."""
    witness, problem = result.witness, formatter.problem
    if witness is None or witness.rival is None or not result.balance or result.upper is None:
        return ""
    is_feasible = problem.broken_limit(result.balance, witness.times) is None
    if not is_feasible or problem.value(result.balance, witness.times) > (result.objective or 0):
        return ""
    return (
        f"{loss} comes from people getting faster: the line still runs, and another balance would "
        "merely gain."
    )


def _room(formatter: Formatter, amount: Fraction) -> str:
    return formatter.time(amount) if formatter.takt is not None else formatter.number(amount)


def _place(margin: StationMargin) -> str:
    return "a limit" if margin.station is None else f"station {margin.station}"
