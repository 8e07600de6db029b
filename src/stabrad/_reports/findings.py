"""Findings that the terminal and the page both report, as clauses that each puts into sentences."""

from fractions import Fraction
from typing import NamedTuple

from stabrad._analyses.least_stations import LeastStations
from stabrad._analyses.margins import Margins, StationMargin
from stabrad._model.tasks import name_some
from stabrad._reports.formatter import Formatter
from stabrad._reports.words import capitalised, counted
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
    others = [_place(formatter, each) for each in tied]
    return FirstBreak(
        capitalised(_place(formatter, first)),
        f"it has {room} for the drift of {counted(len(first.drivers), 'task')}: {drivers}",
        f"The same drift breaks {name_some(others, _FEW)}." if tied else "",
    )


def overloads(formatter: Formatter, found: Margins) -> str:
    """List the stations that are over their limits at the nominal times, and by how much."""
    over = (f"{_place(formatter, each)} by {_room(formatter, -each.idle)}" for each in found.over)
    return name_some(over, _MOST_OVER)


def stations_needed(formatter: Formatter, count: int, least: LeastStations) -> str:
    """Say how many stations the takt needs, unless the `count` that the line has is enough."""
    if least.enough == count:
        return ""
    times, takt = formatter.line.times, formatter.takt
    if least.enough is None and takt is not None:
        too_long = [task for task in times if times[task] > takt]
        told = (f"{formatter.task(t, 'task ')} takes {formatter.time(times[t])}" for t in too_long)
        if too_long:
            return f"No number of stations makes this takt: {name_some(told, _FEW)}."
    if least.too_few >= len(times):
        return "No number of stations makes this takt under these rules."
    crew = counted(count, "station")
    if least.too_few < count:
        found = f", but one of {least.enough:,} does" if least.enough else ""
        return f"In the time given, no balance of {crew} was found that makes this takt{found}."
    needs = f"at least {least.too_few + 1:,}; the time ran out before the least number was proved"
    if least.is_exact:
        needs = f"{least.enough:,}, and that is proved to be the least number"
    elif least.enough:
        needs = f"at least {least.too_few + 1:,}, and {least.enough:,} are enough"
    return f"No balance of {crew} makes this takt. It needs {needs}."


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


def _place(formatter: Formatter, margin: StationMargin) -> str:
    return "a limit" if margin.station is None else formatter.station(margin.station)
