"""The margins of a balance's stations, and the reports on a running line."""

import math
from collections.abc import Iterator
from decimal import ROUND_UP
from fractions import Fraction

from stabrad._analyses.margins import Margins, StationMargin, margins_of
from stabrad._model.instance import Instance
from stabrad._model.tasks import name_some
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.solution import NO_BALANCE
from stabrad._reports.stations import setting, station_table
from stabrad._reports.words import (
    counted,
    decimal,
    drift_heading,
    drift_words,
    each_moves,
    margin_words,
    sentence,
    task_name,
    time_words,
)
from stabrad._results.results import RadiusResult
from stabrad._results.stablest import StablestResult

_FEW = 5


def takt_report(instance: Instance, result: RadiusResult, why: str = "") -> Iterator[Block]:
    """Yield the drift that a running line bears, where it breaks first, and every station."""
    margins = margins_of(instance, result)
    if result.balance is None:
        yield Headline(NO_BALANCE[result.status])
        hopeless = why_none_fits(instance, result.cycle_time, result.stations)
        yield sentence([hopeless, setting(instance, result, why)])
        return
    if margins.over:
        yield Headline(f"No takt margin: {counted(len(margins.over), 'station')} over takt")
        advice = "'stabrad rebalance' finds the fewest moves that meet the takt."
        hopeless = why_none_fits(
            instance, result.cycle_time, result.stations or len(result.balance)
        )
        yield sentence([over_already(instance, margins), hopeless or advice])
    else:
        yield Headline(f"Takt margin: {_bounds(instance, result)}")
        yield sentence([_promise(result), first_to_break(instance, margins)])
    yield setting(instance, result, why)
    if instance.balance is None:
        yield (
            "No balance was given, so this is about the first one found that meets the takt. "
            "'stabrad stablest' finds that of the largest margin."
        )
    yield stations_with_margins(instance, result, margins)


def widest_margin_report(
    instance: Instance, result: StablestResult, why: str = ""
) -> Iterator[Block]:
    """Yield the balance of largest takt margin, and what it gains on the user's own."""
    if result.balance is None:
        yield from takt_report(instance, result, why)
        return
    margins = margins_of(instance, result)
    yield Headline(f"Largest takt margin: {_bounds(instance, result)}")
    stopped = "The search stopped early; a longer --time-limit may find a larger margin"
    if isinstance(result.upper, Fraction):
        most = decimal(result.upper * (100 if result.relative else 1), ROUND_UP)
        stopped += f", but none above {most}{'%' * result.relative}"
    first = first_to_break(instance, margins)
    yield sentence([_promise(result), first, f"{stopped}." * (result.status != "exact")])
    yield setting(instance, result, why)
    if result.own is not None:
        yield _against_own(instance, result, result.own)
    yield stations_with_margins(instance, result, margins)


def stations_with_margins(instance: Instance, result: RadiusResult, margins: Margins) -> Table:
    """List the stations of a result whose limits are their loads, with idle time and margin."""
    table = station_table("Station", result.balance or (), result.manual, {})
    rows = [
        (number, *_cells(each, result.relative), tasks)
        for (number, tasks), each in zip(table.rows, margins.stations, strict=True)
    ]
    return Table(
        ("Station", "Load", "Idle", drift_heading("Margin", result), "Tasks"), rows, range(4)
    )


def limits_report(instance: Instance, result: RadiusResult) -> Iterator[Block]:
    """Yield the margin of each limit of a result's balance, if it has any, for any problem."""
    margins = margins_of(instance, result)
    if margins.stations:
        rows = [
            (str(each.station or "-"), *_cells(each, result.relative)) for each in margins.stations
        ]
        yield Table(("Station", "Load", "Idle", drift_heading("Margin", result)), rows, range(4))
    if words := over_already(instance, margins) or first_to_break(instance, margins):
        yield words


def over_already(instance: Instance, margins: Margins) -> str:
    """Name every station that is over its limit at the nominal times, and by how much."""
    over = (f"{_place(each)} by {time_words(instance, -each.idle)}" for each in margins.over)
    return f"Overloaded already: {', '.join(over)}." if margins.over else ""


def first_to_break(instance: Instance, margins: Margins) -> str:
    """Name the station that the least drift overloads, and the tasks that drive it."""
    if not margins.first:
        return ""
    first, *tied = margins.first
    drivers = name_some((task_name(instance, task) for task in first.drivers), _FEW)
    room = f"{time_words(instance, first.idle)} of idle time" if first.idle else "no idle time"
    return sentence(
        [
            f"{_place(first).capitalize()} breaks first: it has {room} for the drift of "
            f"{counted(len(first.drivers), 'task')} ({drivers}).",
            f"The same drift breaks {name_some(map(_place, tied), _FEW)}." if tied else "",
        ]
    )


def why_none_fits(instance: Instance, takt: Fraction | None, stations: int | None) -> str:
    """Say what keeps every balance from meeting a takt, where that is plain to see."""
    if takt is None:
        return ""
    task = max(instance.times, key=instance.times.units.__getitem__)
    if instance.times[task] > takt:
        return (
            f"No move can help: {task_name(instance, task, 'task ')} alone takes "
            f"{time_words(instance, instance.times[task])}, which is longer than the takt."
        )
    work = instance.times.load(instance.tasks)
    if stations is None or work <= takt * stations:
        return ""
    return (
        f"No move can help: the work, {time_words(instance, work)} in all, needs at least "
        f"{counted(math.ceil(work / takt), 'station')} at this takt."
    )


def _place(margin: StationMargin) -> str:
    return "a limit" if margin.station is None else f"station {margin.station}"


def _cells(each: StationMargin, relative: bool) -> tuple[str, str, str]:
    margin = "over" if each.margin is None else drift_words(each.margin, relative)
    return decimal(each.load), decimal(each.idle), margin


def _bounds(instance: Instance, result: RadiusResult) -> str:
    if result.radius is not None:
        words = margin_words(instance, result, result.radius)
        return f"{words} ({result.radius}), exact" if words.startswith("~") else f"{words}, exact"
    if result.lower is None:
        return "no lower bound yet"
    return f"at least {margin_words(instance, result, result.lower)}, not exact"


def _promise(result: RadiusResult) -> str:
    if result.witness is not None and result.witness.cause == "boundary":
        return f"With --inside, the drift ends where task {result.witness.task} takes no time."
    if result.lower == math.inf:
        return "No task drifts, so the line always meets the takt."
    if not result.lower:
        return ""
    return f"The line meets the takt as long as {each_moves(result, result.lower, 'at most')}."


def _against_own(instance: Instance, result: StablestResult, own: RadiusResult) -> str:
    if not result.moves:
        return "Keep your balance."
    yours = "is over takt"
    if own.status != "infeasible":
        yours = f"has a margin of {margin_words(instance, own, own.lower or Fraction(0))}"
    return (
        f"Your balance {yours}. The one below moves {counted(len(result.moves), 'task')}; "
        "'stabrad rebalance' shows what fewer moves can do."
    )
