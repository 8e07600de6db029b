"""The results of Sotskov, Werner and Zatsiupa's paper, under the paper's own numbers.

docs/explanation/paper.md maps them, and lists the errata. The formulas are as printed, and bound
the radius from below; `stabrad.radius` computes Definition 1 itself.

A function that ranges over the set B enumerates it, and takes these keywords:

problem
    ``"salbp2"`` (the default) or ``"pcmax"``.
admissible
    A list of balances, or a predicate, that restricts B (section 7).
time_limit
    Seconds after which `TooLarge` is raised.
progress
    Called now and then with a `stabrad.Progress`, whose `lower` counts the balances so far.
"""

from stabrad.paper._example import example
from stabrad.paper._formulas import (
    Delta,
    bound15,
    bound16,
    critical_sets,
    formula6,
    formula7,
    formula8,
    formula11,
    formula12,
    formula13,
)
from stabrad.paper._sets import TooLarge, balances, optimal_balances
from stabrad.paper._study import Rival, Study, study
from stabrad.paper._theorems import (
    Pruning,
    break_even,
    formula9,
    formula10,
    formula14,
    lemma3,
    theorem1,
    theorem2,
)

__all__ = [
    "Delta",
    "Pruning",
    "Rival",
    "Study",
    "TooLarge",
    "balances",
    "bound15",
    "bound16",
    "break_even",
    "critical_sets",
    "example",
    "formula6",
    "formula7",
    "formula8",
    "formula9",
    "formula10",
    "formula11",
    "formula12",
    "formula13",
    "formula14",
    "lemma3",
    "optimal_balances",
    "study",
    "theorem1",
    "theorem2",
]
