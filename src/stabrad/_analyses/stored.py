"""Tells from its keys which analysis made a stored result."""

from collections.abc import Mapping
from typing import Any

from stabrad._results.comparison import Comparison
from stabrad._results.counts import CountResult
from stabrad._results.head_counts import HeadCountTable
from stabrad._results.ranges import RangesResult
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.regret import RegretCurve, RegretResult
from stabrad._results.results import RadiusResult, Result, SolveResult
from stabrad._results.stablest import StablestResult
from stabrad._results.time_study import TimeStudyResult

# The first key that a result has decides.
_KINDS: dict[str, type[Result | Comparison | HeadCountTable]] = {
    "head_counts": HeadCountTable,
    "new_times": TimeStudyResult,
    "rows": Comparison,
    "steps": RebalanceResult,
    "points": RegretCurve,
    "ranges": RangesResult,
    "regret": RegretResult,
    "balance_upper": StablestResult,
    "radius": RadiusResult,
    "stable": CountResult,
    "objective": SolveResult,
}
_NO_ANALYSIS = {"counts", "theorem1", "theorem2", "page"}


def analysis_in(fields: Mapping[str, Any]) -> type[Result | Comparison | HeadCountTable] | None:
    """Return the class of a result about one line, or None for anything else."""
    if fields.keys() & _NO_ANALYSIS:
        return None
    return next((kind for key, kind in _KINDS.items() if key in fields), None)


def results_of_page(fields: Mapping[str, Any]) -> dict[str, Mapping[str, Any]]:
    """Return the results in what ``stabrad report --json`` printed, by name."""
    return {name: part for name, part in fields.items() if isinstance(part, Mapping)}
