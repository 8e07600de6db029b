"""What `task_ranges` returns."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs

from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._results.flat import as_float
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

    def records(self) -> list[dict[str, Any]]:
        """Return a flat dict for each task, as ``pandas.DataFrame`` takes them."""
        ranges, outer, margins = self.ranges or {}, self.outer or {}, self.margins or {}
        names = ("lowest", "highest", "outer_lowest", "outer_highest", "margin")
        shared = {"problem": self.problem, "status": self.status}
        rows = {task: (*ends, *outer[task], margins[task]) for task, ends in ranges.items()}
        return [
            {**shared, "task": task, **dict(zip(names, map(as_float, row), strict=True))}
            for task, row in rows.items()
        ]
