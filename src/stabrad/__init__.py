"""The exact stability radius of assembly line balances and parallel machine schedules.

The public interface is what this module, `paper`, `plot`, `plugin` and `testing` export.
"""

from importlib import import_module as _import_module
from importlib.metadata import version as _version
from typing import TYPE_CHECKING as _TYPE_CHECKING

from stabrad._engine.radius import radius
from stabrad._engine.solve import solve
from stabrad._hooks.registry import register
from stabrad._model.errors import InputError, Interrupted, PluginError, StabradError
from stabrad._model.instance import Instance
from stabrad._readers import constructors as _constructors
from stabrad._readers.read import read
from stabrad._results.results import Parts, Progress, RadiusResult, SolveResult, Witness

__version__ = _version("stabrad")

# The model knows no reader, so the two are put together here.
Instance.from_dataframe = classmethod(_constructors.from_dataframe)  # type: ignore[assignment]

# These are imported on first use, so that a single radius does not wait for them.
_LATE_MODULES = ("paper", "plot", "plugin", "testing")
_LATE = {
    "BatchProgress": "_batch.results",
    "BatchResult": "_batch.results",
    "Comparison": "_results.comparison",
    "CountResult": "_results.counts",
    "RangesResult": "_results.ranges",
    "HeadCountRow": "_results.head_counts",
    "HeadCountTable": "_results.head_counts",
    "head_counts": "_problems.head_counts",
    "TimeStudyResult": "_results.time_study",
    "time_study": "_readers.time_study.study",
    "RebalanceResult": "_results.rebalance",
    "RebalanceStep": "_results.rebalance",
    "RegretCurve": "_results.regret",
    "RegretPoint": "_results.regret",
    "RegretResult": "_results.regret",
    "Skipped": "_results.comparison",
    "StablestResult": "_results.stablest",
    "Verification": "_analyses.verification",
    "batch": "_batch.study",
    "compare": "_problems.comparison",
    "load": "_readers.results",
    "most_stable": "_analyses.stablest.search",
    "optimal_balances": "_analyses.counting.optimal_balances",
    "rebalance": "_analyses.rebalancing.rebalance",
    "regret": "_analyses.regret",
    "regret_curve": "_analyses.regret",
    "task_ranges": "_analyses.ranges",
    "verify": "_analyses.verification",
}

if _TYPE_CHECKING:
    from stabrad import paper
    from stabrad._analyses.counting.optimal_balances import optimal_balances
    from stabrad._analyses.ranges import task_ranges
    from stabrad._analyses.rebalancing.rebalance import rebalance
    from stabrad._analyses.regret import regret, regret_curve
    from stabrad._analyses.stablest.search import most_stable
    from stabrad._analyses.verification import Verification, verify
    from stabrad._batch.results import BatchProgress, BatchResult
    from stabrad._batch.study import batch
    from stabrad._problems.comparison import compare
    from stabrad._problems.head_counts import head_counts
    from stabrad._readers.results import load
    from stabrad._readers.time_study.study import time_study
    from stabrad._results.comparison import Comparison, Skipped
    from stabrad._results.counts import CountResult
    from stabrad._results.head_counts import HeadCountRow, HeadCountTable
    from stabrad._results.ranges import RangesResult
    from stabrad._results.rebalance import RebalanceResult, RebalanceStep
    from stabrad._results.regret import RegretCurve, RegretPoint, RegretResult
    from stabrad._results.stablest import StablestResult
    from stabrad._results.time_study import TimeStudyResult
else:

    def __getattr__(name: str) -> object:
        if name in _LATE_MODULES:
            return _import_module(f"stabrad.{name}")
        if name not in _LATE:
            raise AttributeError(f"module 'stabrad' has no attribute {name!r}")
        return getattr(_import_module(f"stabrad.{_LATE[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "BatchProgress",
    "BatchResult",
    "Comparison",
    "CountResult",
    "HeadCountRow",
    "HeadCountTable",
    "InputError",
    "Instance",
    "Interrupted",
    "Parts",
    "PluginError",
    "Progress",
    "RadiusResult",
    "RangesResult",
    "RebalanceResult",
    "RebalanceStep",
    "RegretCurve",
    "RegretPoint",
    "RegretResult",
    "Skipped",
    "SolveResult",
    "StablestResult",
    "StabradError",
    "TimeStudyResult",
    "Verification",
    "Witness",
    "batch",
    "compare",
    "head_counts",
    "load",
    "most_stable",
    "optimal_balances",
    "paper",
    "radius",
    "read",
    "rebalance",
    "register",
    "regret",
    "regret_curve",
    "solve",
    "task_ranges",
    "time_study",
    "verify",
]
