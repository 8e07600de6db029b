"""The exact stability radius of assembly line balances and parallel machine schedules.

The public interface is what this module, `paper`, `plugin` and `testing` export.
"""

from importlib.metadata import version as _version

from stabrad import paper
from stabrad._analyses.comparison import Comparison, Skipped, compare
from stabrad._analyses.ranges import RangesResult, task_ranges
from stabrad._analyses.regret import RegretCurve, RegretPoint, RegretResult, regret, regret_curve
from stabrad._analyses.stablest.hunt import StablestResult, most_stable
from stabrad._analyses.verification import Verification, verify
from stabrad._engine.optimum import solve
from stabrad._engine.radius import radius
from stabrad._hooks.registry import register
from stabrad._model.errors import InputError, Interrupted, PluginError, StabradError
from stabrad._model.instance import Instance
from stabrad._model.results import Parts, Progress, RadiusResult, SolveResult, Witness
from stabrad._readers.read import read

__version__ = _version("stabrad")

__all__ = [
    "Comparison",
    "InputError",
    "Instance",
    "Interrupted",
    "Parts",
    "PluginError",
    "Progress",
    "RadiusResult",
    "RangesResult",
    "RegretCurve",
    "RegretPoint",
    "RegretResult",
    "Skipped",
    "SolveResult",
    "StablestResult",
    "StabradError",
    "Verification",
    "Witness",
    "compare",
    "most_stable",
    "paper",
    "radius",
    "read",
    "register",
    "regret",
    "regret_curve",
    "solve",
    "task_ranges",
    "verify",
]
