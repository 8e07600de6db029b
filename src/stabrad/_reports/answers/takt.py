"""The margins of a balance's stations, and the reports on a running line."""

import math
from collections.abc import Iterator
from decimal import ROUND_UP
from fractions import Fraction

from stabrad._analyses.margins import margins
from stabrad._model.lines.crews import options_beside
from stabrad._model.tasks import Balance
from stabrad._reports.answers.solution import NO_BALANCE
from stabrad._reports.blocks import Block, Headline
from stabrad._reports.findings import first_break, overloads, stations_over
from stabrad._reports.formatter import Formatter
from stabrad._reports.lines.crews import crew_changes
from stabrad._reports.lines.forecast import brief_forecast
from stabrad._reports.lines.products import tightest_share
from stabrad._reports.stations import setting, stations
from stabrad._reports.words import counted, sentence
from stabrad._results.results import RadiusResult
from stabrad._results.stablest import StablestResult


def takt_report(
    formatter: Formatter, result: RadiusResult, why: str, is_given: bool
) -> Iterator[Block]:
    """Yield the drift that a running line bears, where it breaks first, and every station."""
    if result.balance is None:
        yield Headline(NO_BALANCE[result.status])
        yield setting(formatter, result, why)
        return
    found = margins(formatter.problem, formatter.ball, result.balance)
    if found.over:
        yield Headline(f"No takt margin: {counted(stations_over(found), 'station')} over takt")
        yield limits_in_words(formatter, result.balance)
    else:
        yield Headline(f"Takt margin: {_bounds(formatter, result)}")
        yield sentence([_promise(formatter, result), limits_in_words(formatter, result.balance)])
    yield from _outlook(formatter, result.balance)
    yield setting(formatter, result, why)
    if not is_given:
        yield (
            "No balance was given, so this is about one that the search chose. "
            "'stabrad stablest' finds that of the largest margin."
        )
    yield from stations(formatter, result.balance)


def widest_margin_report(formatter: Formatter, result: StablestResult, why: str) -> Iterator[Block]:
    """Yield the balance of largest takt margin, and what it gains on the user's own."""
    if result.balance is None:
        yield from takt_report(formatter, result, why, is_given=True)
        return
    yield Headline(f"Largest takt margin: {_bounds(formatter, result)}")
    stopped = "The search stopped early; a longer --time-limit may find a larger margin"
    if isinstance(result.upper, Fraction):
        stopped += f", but none above {formatter.drift(result.upper, ROUND_UP)}"
    first = limits_in_words(formatter, result.balance)
    yield sentence([_promise(formatter, result), first, f"{stopped}." * (result.status != "exact")])
    yield from _outlook(formatter, result.balance)
    yield setting(formatter, result, why)
    if result.own is not None:
        yield _against_own(formatter, result, result.own)
    yield from stations(formatter, result.balance, before=replaced(result))


def replaced(result: StablestResult) -> Balance | None:
    """Return the user's balance, if the most stable one moves a task or changes a crew."""
    own = result.own.balance if result.own else None
    is_other = result.moves or options_beside(own) != options_beside(result.balance)
    return own if is_other and result.balance else None


def _outlook(formatter: Formatter, balance: Balance) -> Iterator[str]:
    yield from filter(
        None, [tightest_share(formatter, balance), brief_forecast(formatter, balance)]
    )


def limits_in_words(formatter: Formatter, balance: Balance) -> str:
    """Name the limits that a balance breaks, or else the one that drift breaks first."""
    found = margins(formatter.problem, formatter.ball, balance)
    if found.over:
        return f"Overloaded already: {overloads(formatter, found)}."
    first = first_break(formatter, found)
    return sentence([f"{first.place} breaks first: {first.reason}.", first.ties]) if first else ""


def _bounds(formatter: Formatter, result: RadiusResult) -> str:
    if result.radius is not None:
        return f"{formatter.drift(result.radius)}, exact"
    if result.lower is None:
        return "no lower bound yet"
    return f"at least {formatter.drift(result.lower)}, not exact"


def _promise(formatter: Formatter, result: RadiusResult) -> str:
    if result.witness is not None and result.witness.task is not None:
        task = formatter.task(result.witness.task, "task ")
        return f"With --inside, the drift ends where {task} takes no time."
    if result.lower == math.inf:
        return "No task drifts, so the line always meets the takt."
    if not result.lower:
        return ""
    if formatter.ball.gamma is not None:
        return f"The line meets the takt. {formatter.may_run_over(result.lower)}"
    return f"The line meets the takt as long as {formatter.each_moves('at most', result.lower)}."


def _against_own(formatter: Formatter, result: StablestResult, own: RadiusResult) -> str:
    if replaced(result) is None:
        return "Keep your balance."
    yours = "is over takt"
    if own.status != "infeasible":
        yours = f"has a margin of {formatter.drift(own.lower or Fraction(0))}"
    moves = f"moves {counted(len(result.moves or ()), 'task')}"
    moves += "; 'stabrad rebalance' shows what fewer moves can do" * bool(result.moves)
    people = crew_changes(formatter, own.balance, result.balance)
    return sentence([f"Your balance {yours}. The one below {moves}.", people])
