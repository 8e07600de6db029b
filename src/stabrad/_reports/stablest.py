"""The report on the most stable balance."""

import math
from collections.abc import Iterator
from decimal import ROUND_UP

from stabrad._hooks.defaults import RUNNING_LINE
from stabrad._model.instance import Instance
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.comparison import radius_cell
from stabrad._reports.radius import promise
from stabrad._reports.solution import NO_BALANCE
from stabrad._reports.stations import setting, station_table
from stabrad._reports.takt import widest_margin_report
from stabrad._reports.words import both_ways, counted, decimal, holding, sentence
from stabrad._results.stablest import StablestResult


def stablest_report(instance: Instance, result: StablestResult, why: str = "") -> Iterator[Block]:
    """Yield the most stable balance, beside the user's own, with the tasks that move."""
    if result.problem == RUNNING_LINE:
        yield from widest_margin_report(instance, result, why)
        if result.moves:
            yield moves_table(result)
        return
    if result.balance is None or result.objective is None or result.upper is None:
        yield Headline(NO_BALANCE[result.status])
        yield setting(instance, result, why)
        return
    if result.status == "exact":
        yield Headline(f"Largest stability radius: {both_ways(result.upper)}, exact")
    elif result.lower is None:
        yield Headline("Largest stability radius: no lower bound yet")
    else:
        yield Headline(f"Largest stability radius: at least {both_ways(result.lower)}, not exact")
    kept = promise(result).replace("The balance", "It", 1) if result.lower else ""
    yield sentence([advice(result), kept, _room(result)])
    yield f"{setting(instance, result, why)} Tolerance {decimal(result.tolerance)}."
    if result.own is not None and result.own.objective is not None:
        yield side_by_side(result, "Yours")
    yield station_table("Station", result.balance, result.manual, {"Load": instance.times})
    if result.moves:
        yield moves_table(result)


def side_by_side(result: StablestResult, other: str) -> Table:
    """Set the most stable balance under the one that it was compared with."""
    studied = [(other, result.own, radius_cell(result.own))] if result.own else []
    rows = [
        (name, "" if each.objective is None else decimal(each.objective), radius)
        for name, each, radius in [*studied, ("Most stable", result, _own_radius(result))]
    ]
    return Table(("Balance", "Objective", "Radius"), rows, (1,))


def moves_table(result: StablestResult) -> Table:
    """List the tasks that change their station."""
    rows = [tuple(map(str, move)) for move in result.moves or ()]
    return Table(("Task to move", "From station", "To station"), rows, (1, 2))


def advice(result: StablestResult) -> str:
    """Say what to do with the answer."""
    if result.lower is None:
        return f"No balance is yet proved {holding(result.tolerance)}."
    if result.status == "exact" and not result.lower:
        return why_none_is_stable(result)
    if result.moves is None:
        return "Run the balance below."
    if not result.moves:
        return "Keep your balance."
    return f"Switch to the balance below, which moves {counted(len(result.moves), 'task')}."


def why_none_is_stable(result: StablestResult) -> str:
    """Say what to try where the largest radius is 0."""
    lost = f"The least drift can lose every balance that is {holding(result.tolerance)}."
    if result.witness is not None and result.witness.cause == "overload":
        return f"{lost} Make room with a longer --cycle-time, or a station more by --tolerance."
    more = "a larger --tolerance" if result.tolerance else "--tolerance, as in --tolerance 2%"
    return f"{lost} Ask for a margin that matters with {more}."


def _room(result: StablestResult) -> str:
    if result.status == "exact":
        return "No balance within the tolerance of the optimum is more stable." * bool(result.upper)
    stopped = "The search stopped early; a longer --time-limit may find a more stable balance"
    if result.upper is None or result.upper == math.inf:
        return f"{stopped}."
    return f"{stopped}, but none has a radius above {decimal(result.upper, ROUND_UP)}."


def _own_radius(result: StablestResult) -> str:
    if result.lower is None:
        return "not yet proved"
    return ("" if result.lower == result.balance_upper else "at least ") + both_ways(result.lower)
