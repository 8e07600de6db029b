"""Findings that the terminal and the page both report, as clauses that each puts into sentences."""

from fractions import Fraction
from typing import NamedTuple

from stabrad._analyses.least_stations import LeastStations, most_people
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
    crew = found.crews[first.station - 1] if found.crews and first.station else 1
    room = f"{_room(formatter, first.idle * crew)} of idle time"
    room = room + f", among its {crew:,} people," * (crew > 1) if first.idle else "no idle time"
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


def stations_over(found: Margins) -> int:
    """Count the stations that are over their limits, for whatever product."""
    return len({each.station or -place for place, each in enumerate(found.over, 1)})


def stations_needed(formatter: Formatter, count: int, least: LeastStations) -> str:
    """Say how many stations the takt needs, unless the `count` that the line has is enough."""
    if least.enough == count:
        return ""
    if least.too_few >= most_people(formatter.line):
        heads = "stations" if formatter.head == "station" else "people"
        why = " under these rules" * bool(formatter.line.rules)
        return f"No number of {heads} makes this takt{why}."
    crew = counted(count, formatter.head)
    if least.too_few < count:
        found = f", but one of {least.enough:,} does" if least.enough else ""
        return f"In the time given, no balance of {crew} was found that makes this takt{found}."
    return f"No balance of {crew} makes this takt. It needs {people_needed(least)}."


def people_needed(least: LeastStations, noun: str = "") -> str:
    """Return the bounds on how many stations or people are needed, the first with a `noun`."""
    fewest = counted(least.too_few + 1, noun) if noun else f"{least.too_few + 1:,}"
    if least.is_exact:
        return f"{fewest}, and that is proved to be the least number"
    if least.enough:
        return f"at least {fewest}, and {least.enough:,} are enough"
    return f"at least {fewest}; the time ran out before the least number was proved"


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
    place = "a limit" if margin.station is None else formatter.station(margin.station)
    return place if margin.product is None else f"{place} (for {margin.product})"
