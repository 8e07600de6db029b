"""The report on the numbers of optimal and of stable balances."""

from collections.abc import Iterator
from fractions import Fraction

from stabrad._model.instance import Instance
from stabrad._reports.blocks import Block, Headline
from stabrad._reports.formatter import Formatter
from stabrad._reports.stations import setting
from stabrad._reports.units import percent
from stabrad._reports.words import counted
from stabrad._results.counts import CountResult

_NO_OPTIMUM = {
    "infeasible": "No balance is feasible",
    "bounded": "Stopped before the optimum was proved",
}


def count_report(instance: Instance, result: CountResult, why: str = "") -> Iterator[Block]:
    """Yield the two counts, or their lower bounds, and what they mean."""
    formatter = Formatter(instance, result)
    if result.objective is None:
        yield Headline(_NO_OPTIMUM[result.status])
        yield setting(formatter, result, why)
        return
    is_takt = formatter.problem.declared.feasibility_only
    balances = counted(result.count, "feasible balance" if is_takt else "optimal balance")
    if result.status == "exact":
        share = Fraction(result.stable, result.count)
        part = f" ({percent(share)})" if 0 < share < 1 else ""
        yield Headline(f"{balances}, {result.stable:,} of them stable{part}")
    else:
        yield Headline(f"At least {balances}, at least {result.stable:,} of them stable")
        yield "The count stopped early; a longer --time-limit may finish it."
    best = formatter.objective_with_output(result.objective)
    optimum = f"The optimal {formatter.noun} is {best}. "
    advice = " 'stabrad stablest' finds the most stable one." * (result.stable > 0)
    yield f"{optimum * (not is_takt)}A balance is stable if its radius is above 0.{advice}"
    yield setting(formatter, result, why)
