"""The report on the most stable balance."""

import math
from collections.abc import Iterator
from decimal import ROUND_UP
from functools import partial

from stabrad._model.instance import Instance
from stabrad._model.tasks import station_name
from stabrad._reports.answers.comparison import radius_cell
from stabrad._reports.answers.radius import objective_and_tolerance, promise
from stabrad._reports.answers.solution import NO_BALANCE
from stabrad._reports.answers.takt import replaced, widest_margin_report
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.lines.crews import crew_changes
from stabrad._reports.stations import setting, stations
from stabrad._reports.words import counted, sentence
from stabrad._results.stablest import StablestResult


def stablest_report(instance: Instance, result: StablestResult, why: str = "") -> Iterator[Block]:
    """Yield the most stable balance, beside the user's own, with the tasks that move."""
    formatter = Formatter(instance, result)
    if formatter.problem.declared.feasibility_only:
        yield from widest_margin_report(formatter, result, why)
    elif result.balance is None or result.upper is None:
        yield Headline(NO_BALANCE[result.status])
        yield setting(formatter, result, why)
    else:
        yield Headline(f"Largest stability radius: {_bounds(formatter, result)}")
        kept = promise(formatter, result, "It") if result.lower else ""
        yield sentence([_advice(formatter, result), kept, _room(formatter, result)])
        yield f"{setting(formatter, result, why)} {objective_and_tolerance(formatter, result)}"
        if result.own is not None and result.own.objective is not None:
            yield side_by_side(formatter, result, "Yours")
        yield from stations(formatter, result.balance, before=replaced(result))
    if result.moves:
        yield moves_table(formatter, result)


def side_by_side(formatter: Formatter, result: StablestResult, other: str) -> Table:
    """Set the most stable balance under the one that it was compared with."""
    studied = [(other, result.own, radius_cell(formatter, result.own))] if result.own else []
    rows = [
        (name, "" if each.objective is None else formatter.objective(each.objective), radius)
        for name, each, radius in [*studied, ("Most stable", result, own_radius(formatter, result))]
    ]
    return Table(("Balance", formatter.noun.capitalize(), "Radius"), rows, (1,))


def moves_table(formatter: Formatter, result: StablestResult) -> Table:
    """List the tasks that change their station."""
    called = partial(station_name, formatter.line.station_names)
    rows = [(formatter.task(t), called(old), called(new)) for t, old, new in result.moves or ()]
    return Table(("Task to move", "From station", "To station"), rows, (1, 2))


def own_radius(formatter: Formatter, result: StablestResult) -> str:
    """Return what is proved of the radius of the balance returned."""
    if result.lower is None:
        return "not yet proved"
    return ("" if result.lower == result.balance_upper else "at least ") + formatter.drift(
        result.lower
    )


def _bounds(formatter: Formatter, result: StablestResult) -> str:
    if result.lower is None:
        return "no lower bound yet"
    words = formatter.drift(result.lower)
    return f"{words}, exact" if result.status == "exact" else f"at least {words}, not exact"


def _advice(formatter: Formatter, result: StablestResult) -> str:
    if result.lower is None:
        return f"No balance is yet proved {formatter.holding(result.tolerance)}."
    if result.status == "exact" and not result.lower:
        lost = (
            f"The least drift can lose every balance that is {formatter.holding(result.tolerance)}."
        )
        return sentence([lost, _way_past_zero(formatter, result)])
    if result.moves is None:
        return "Run the balance below."
    if (own := replaced(result)) is None:
        return "Keep your balance."
    switch = f"Switch to the balance below, which moves {counted(len(result.moves), 'task')}."
    return sentence([switch, crew_changes(formatter, own, result.balance)])


def _way_past_zero(formatter: Formatter, result: StablestResult) -> str:
    cause = result.witness.cause if result.witness else ""
    if cause == "overload":
        spare = f", or allow a {formatter.head} more with --tolerance {int(result.tolerance) + 1}"
        return f"Make room with a longer --cycle-time{spare * formatter.counts_stations}."
    if cause != "rival" or formatter.problem.term_shape == "constant":
        return ""
    if result.tolerance:
        return "A larger tolerance may give a positive radius."
    return "Ask for a margin that matters with --tolerance, as in --tolerance 2%."


def _room(formatter: Formatter, result: StablestResult) -> str:
    if result.status == "exact":
        return "No balance within the tolerance of the optimum is more stable." * bool(result.upper)
    stopped = "The search stopped early; a longer --time-limit may find a more stable balance"
    if result.upper is None or result.upper == math.inf:
        return f"{stopped}."
    return f"{stopped}, but none has a radius above {formatter.drift(result.upper, ROUND_UP)}."
