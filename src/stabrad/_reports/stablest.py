"""The report on the most stable balance."""

import math
from collections.abc import Iterator

from stabrad._analyses.stablest.hunt import StablestResult
from stabrad._model.instance import Instance
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.comparison import radius_cell
from stabrad._reports.radius import promise
from stabrad._reports.solution import NO_BALANCE
from stabrad._reports.stations import setting, station_table
from stabrad._reports.words import both_ways, counted, decimal, sentence


def stablest_report(instance: Instance, result: StablestResult, why: str = "") -> Iterator[Block]:
    """Yield the most stable balance, beside the user's own, with the tasks that move."""
    if result.balance is None or result.objective is None or result.upper is None:
        yield Headline(NO_BALANCE[result.status])
        yield setting(instance, result, why)
        return
    if result.status == "exact":
        yield Headline(f"Largest stability radius: {both_ways(result.upper)}, exact")
    elif result.lower is None:
        yield Headline("Largest stability radius: no lower bound yet")
    else:
        yield Headline(f"Largest stability radius found: {both_ways(result.lower)}")
    yield sentence([promise(result) if result.lower else "", _room(result), advice(result)])
    yield f"{setting(instance, result, why)} Tolerance {decimal(result.tolerance)}."
    if result.own is not None and result.own.objective is not None:
        rows = [
            ("Yours", decimal(result.own.objective), radius_cell(result.own)),
            ("Most stable", decimal(result.objective), _own_radius(result)),
        ]
        yield Table(("Balance", "Objective", "Radius"), rows, (1,))
    yield station_table("Station", result.balance, result.manual, {"Load": instance.times})
    if result.moves:
        yield Table(
            ("Task to move", "From", "To"), [tuple(map(str, m)) for m in result.moves], (1, 2)
        )


def advice(result: StablestResult) -> str:
    """Say what to do with the answer."""
    if result.lower is None:
        return "No balance is yet proved within the tolerance of the optimum."
    if result.status == "exact" and not result.lower:
        return "Every such balance is lost to the least drift; allow more with --tolerance."
    if result.moves is None:
        return "Run the balance below."
    if not result.moves:
        return "Keep your balance."
    return f"Switch to the balance below, which moves {counted(len(result.moves), 'task')}."


def _room(result: StablestResult) -> str:
    if result.status == "exact":
        return "No balance within the tolerance of the optimum is more stable."
    if result.upper is None or result.upper == math.inf:
        return "The search stopped early, and a more stable balance may exist."
    return f"The search stopped early. No balance has a radius above {decimal(result.upper)}."


def _own_radius(result: StablestResult) -> str:
    if result.lower is None:
        return "not yet proved"
    return ("" if result.lower == result.balance_upper else "at least ") + both_ways(result.lower)
