"""The report on an optimum."""

from collections.abc import Iterator

from stabrad._model.instance import Instance
from stabrad._reports.blocks import Block, Headline
from stabrad._reports.stations import setting, station_table
from stabrad._reports.words import both_ways, decimal
from stabrad._results.results import SolveResult

NO_BALANCE = {
    "infeasible": "No balance is feasible",
    "bounded": "Stopped before a balance was found",
}


def solution_report(instance: Instance, result: SolveResult, why: str = "") -> Iterator[Block]:
    """Yield the optimum, or its bounds, and the balance."""
    if result.balance is None:
        yield Headline(NO_BALANCE[result.status])
    elif result.status == "exact":
        yield Headline(f"Optimal objective: {both_ways(result.upper)}")
    else:
        yield Headline(f"Best objective found: {both_ways(result.upper)}")
        yield (
            f"The search stopped early. No balance is better than {decimal(result.lower)}; "
            "a longer --time-limit may close the gap."
        )
    yield setting(instance, result, why)
    if result.balance is not None:
        yield station_table("Station", result.balance, result.manual, {"Load": instance.times})
