"""What `task_ranges` returns."""

from collections.abc import Mapping
from fractions import Fraction

import attrs

from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._results.results import Result, Witness


@attrs.frozen(kw_only=True)
class RangesResult(Result):
    """The times of each manual task at which a balance holds, the most sensitive task first.

    Attributes
    ----------
    ranges
        For each task, the least and the greatest time between which the balance is proved to
        hold. None if it is not proved to hold at the nominal times.
    outer
        Times just beyond which it is proved lost. They equal `ranges` if the status is exact.
    margins
        For each task, the drift to the nearer end of its range, or infinity. Zero is no end
        unless the balance is lost there.
    """

    ranges: Mapping[Task, tuple[Fraction, Drift]] | None
    outer: Mapping[Task, tuple[Fraction, Drift]] | None
    margins: Mapping[Task, Drift] | None
    tolerance: Fraction
    relative: bool
    objective: Fraction | None
    balance: Balance | None
    witness: Witness | None = attrs.field(repr=False)
    gap: Fraction | None
