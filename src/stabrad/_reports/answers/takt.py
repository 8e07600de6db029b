"""The margins of a balance's stations, and the reports on a running line."""

import math
from collections.abc import Iterator
from decimal import ROUND_UP
from fractions import Fraction

from stabrad._analyses.margins import Margins, StationMargin, margins
from stabrad._model.tasks import Balance, name_some
from stabrad._reports.answers.solution import NO_BALANCE
from stabrad._reports.blocks import Block, Headline
from stabrad._reports.stations import setting, stations
from stabrad._reports.units import Units
from stabrad._reports.voice import Voice
from stabrad._reports.words import counted, sentence
from stabrad._results.results import RadiusResult
from stabrad._results.stablest import StablestResult

_FEW = 5
_MOST_OVER = 50


def takt_report(voice: Voice, result: RadiusResult, why: str, is_given: bool) -> Iterator[Block]:
    """Yield the drift that a running line bears, where it breaks first, and every station."""
    if result.balance is None:
        yield Headline(NO_BALANCE[result.status])
        hopeless = why_none_fits(voice, result.cycle_time, result.stations)
        yield sentence([hopeless, setting(voice, result, why)])
        return
    found = margins(voice.problem, voice.ball, result.balance)
    if found.over:
        yield Headline(f"No takt margin: {counted(len(found.over), 'station')} over takt")
        advice = "'stabrad rebalance' finds the fewest moves that meet the takt."
        hopeless = why_none_fits(voice, result.cycle_time, result.stations or len(result.balance))
        yield sentence([over_already(voice, found), hopeless or advice])
    else:
        yield Headline(f"Takt margin: {_bounds(voice, result)}")
        yield sentence([_promise(voice, result), first_to_break(voice, found)])
    yield setting(voice, result, why)
    if not is_given:
        yield (
            "No balance was given, so this is about one that the search chose. "
            "'stabrad stablest' finds that of the largest margin."
        )
    yield from stations(voice, result.balance)


def widest_margin_report(voice: Voice, result: StablestResult, why: str) -> Iterator[Block]:
    """Yield the balance of largest takt margin, and what it gains on the user's own."""
    if result.balance is None:
        yield from takt_report(voice, result, why, is_given=True)
        return
    yield Headline(f"Largest takt margin: {_bounds(voice, result)}")
    stopped = "The search stopped early; a longer --time-limit may find a larger margin"
    if isinstance(result.upper, Fraction):
        stopped += f", but none above {voice.drift(result.upper, ROUND_UP)}"
    first = limits_in_words(voice, result.balance)
    yield sentence([_promise(voice, result), first, f"{stopped}." * (result.status != "exact")])
    yield setting(voice, result, why)
    if result.own is not None:
        yield _against_own(voice, result, result.own)
    yield from stations(voice, result.balance)


def limits_in_words(voice: Voice, balance: Balance) -> str:
    """Name the limits that a balance breaks, or else the one that drift breaks first."""
    found = margins(voice.problem, voice.ball, balance)
    return over_already(voice, found) or first_to_break(voice, found)


def over_already(voice: Voice, found: Margins) -> str:
    """Name every station that is over its limit at the nominal times, and by how much."""
    over = (f"{_place(each)} by {_room(voice, -each.idle)}" for each in found.over)
    return f"Overloaded already: {name_some(over, _MOST_OVER)}." if found.over else ""


def first_to_break(voice: Voice, found: Margins, most_tasks: int = _FEW) -> str:
    """Name the station that the least drift overloads, and the tasks that drive it."""
    if not found.first:
        return ""
    first, *tied = found.first
    drivers = name_some(map(voice.task, first.drivers), most_tasks)
    room = f"{_room(voice, first.idle)} of idle time" if first.idle else "no idle time"
    return sentence(
        [
            f"{_place(first).capitalize()} breaks first: it has {room} for the drift of "
            f"{counted(len(first.drivers), 'task')}: {drivers}.",
            f"The same drift breaks {name_some(map(_place, tied), _FEW)}." if tied else "",
        ]
    )


def why_none_fits(units: Units, takt: Fraction | None, count: int | None) -> str:
    """Say what keeps every balance from meeting a takt, where that is plain to see."""
    if takt is None:
        return ""
    times = units.line.times
    task = max(times, key=times.units.__getitem__)
    if times[task] > takt:
        return (
            f"No move can help: {units.task(task, 'task ')} alone takes "
            f"{units.time(times[task])}, which is longer than the takt."
        )
    work = times.load(times)
    if count is None or work <= takt * count:
        return ""
    return (
        f"No move can help: the work, {units.time(work)} in all, needs at least "
        f"{counted(math.ceil(work / takt), 'station')} at this takt."
    )


def _room(voice: Voice, amount: Fraction) -> str:
    return voice.time(amount) if voice.takt is not None else voice.number(amount)


def _place(margin: StationMargin) -> str:
    return "a limit" if margin.station is None else f"station {margin.station}"


def _bounds(voice: Voice, result: RadiusResult) -> str:
    if result.radius is not None:
        return f"{voice.drift(result.radius)}, exact"
    if result.lower is None:
        return "no lower bound yet"
    return f"at least {voice.drift(result.lower)}, not exact"


def _promise(voice: Voice, result: RadiusResult) -> str:
    if result.witness is not None and result.witness.task is not None:
        task = voice.task(result.witness.task, "task ")
        return f"With --inside, the drift ends where {task} takes no time."
    if result.lower == math.inf:
        return "No task drifts, so the line always meets the takt."
    if not result.lower:
        return ""
    return f"The line meets the takt as long as {voice.each_moves('at most', result.lower)}."


def _against_own(voice: Voice, result: StablestResult, own: RadiusResult) -> str:
    if not result.moves:
        return "Keep your balance."
    yours = "is over takt"
    if own.status != "infeasible":
        yours = f"has a margin of {voice.drift(own.lower or Fraction(0))}"
    return (
        f"Your balance {yours}. The one below moves {counted(len(result.moves), 'task')}; "
        "'stabrad rebalance' shows what fewer moves can do."
    )
