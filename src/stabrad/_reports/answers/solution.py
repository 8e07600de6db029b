"""The report on an optimum."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR

from stabrad._model.instance import Instance
from stabrad._reports.blocks import Block, Headline
from stabrad._reports.formatter import Formatter
from stabrad._reports.stations import setting, stations
from stabrad._results.results import SolveResult

NO_BALANCE = {
    "infeasible": "No balance is feasible",
    "bounded": "Stopped before a balance was found",
}


def solution_report(instance: Instance, result: SolveResult, why: str = "") -> Iterator[Block]:
    """Yield the optimum, or its bounds, and the balance."""
    formatter = Formatter(instance, result)
    if result.balance is None:
        yield Headline(NO_BALANCE[result.status])
    elif formatter.takt is not None and formatter.problem.declared.feasibility_only:
        yield Headline("This balance meets the takt")
        yield "So may many others; 'stabrad stablest' finds that of the largest margin."
    elif result.status == "exact":
        yield Headline(f"Optimal {formatter.noun}: {formatter.objective(result.upper)}")
    else:
        yield Headline(f"Best {formatter.noun} found: {formatter.objective(result.upper)}")
        yield (
            "The search stopped early. No balance is better than "
            f"{formatter.objective(result.lower, ROUND_FLOOR)}; "
            "a longer --time-limit may close the gap."
        )
    yield setting(formatter, result, why)
    if result.balance is not None:
        yield from stations(formatter, result.balance)
