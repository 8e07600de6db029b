"""What `time_study` returns."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs

from stabrad._model.instance import Instance
from stabrad._model.lines.time_names import time_key
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._results.flat import as_float
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.record import Record
from stabrad._results.results import RadiusResult, Result, SolveResult


@attrs.frozen(kw_only=True)
class NewTime(Record):
    """One time that was measured again.

    Attributes
    ----------
    product
        The product that it is for, on a line with several.
    old, new
        The line's time, and the mean of the readings with their rating and allowance.
    deviation
        The readings' sample standard deviation to four digits, if there are two or more.
    """

    task: Task
    product: str | None
    old: Fraction
    new: Fraction
    readings: int
    deviation: Fraction | None

    @property
    def key(self) -> Task:
        """The name of the time, as witnesses and ranges have it."""
        return self.task if self.product is None else time_key(self.task, self.product)


@attrs.frozen(kw_only=True)
class Slack(Record):
    """A station's idle time at the old times and at the new. It is negative where it is over."""

    station: int
    product: str | None
    before: Fraction
    after: Fraction

    @property
    def is_used_up(self) -> bool:
        """Whether the new times leave the station over, or take the last of its idle time."""
        return self.after < 0 or self.after == 0 < self.before


@attrs.frozen(kw_only=True)
class TimeStudyResult(Result):
    """A balance, held against new times. A verdict is None if it does not apply, or is not proved.

    Attributes
    ----------
    drift
        The least drift whose ball holds the new times. It is infinite if a time has changed that
        cannot drift.
    inside_radius
        Whether the stability radius covers that drift.
    makes_takt, is_best
        Whether the balance keeps its limits or takt at the new times, and whether it is feasible
        and within the tolerance of the optimum there.
    objective
        The balance's, at the new times.
    slack
        Each station's idle time under the takt or, without one, under the old cycle time.
    radius
        The stability radius at the old times.
    optimum, rebalance
        At the new times: the optimum, and the steps from the balance if it is lost.
    """

    drift: Drift
    inside_radius: bool | None
    makes_takt: bool | None
    is_best: bool | None
    objective: Fraction
    balance: Balance = attrs.field(repr=False)
    relative: bool = attrs.field(repr=False)
    new_times: tuple[NewTime, ...] = attrs.field(repr=False)
    slack: tuple[Slack, ...] = attrs.field(repr=False)
    radius: RadiusResult = attrs.field(repr=False)
    optimum: SolveResult | None = attrs.field(repr=False)
    rebalance: RebalanceResult | None = attrs.field(repr=False)

    def updated(self, instance: Instance) -> Instance:
        """Return the line that was studied, with the new times and their standard deviations.

        To make those the spread, take ``attrs.evolve(line, weights=line.deviations)``.
        """
        return retimed(instance, self.new_times)

    def records(self) -> list[dict[str, Any]]:
        """Return a flat dict for each new time, as ``pandas.DataFrame`` takes them."""
        rows = (attrs.asdict(each) for each in self.new_times)
        return [
            {key: as_float(x) if isinstance(x, Fraction) else x for key, x in row.items()}
            for row in rows
        ]


def retimed(line: Instance, new_times: tuple[NewTime, ...]) -> Instance:
    """Return a line with new times. One without a standard deviation keeps the line's."""
    times: dict[Task, Any] = dict(line.times)
    if line.product_times is not None:
        times = {task: dict(own) for task, own in line.product_times.items()}
    for each in new_times:
        if each.product is None:
            times[each.task] = each.new
        else:
            times[each.task][each.product] = each.new
    deviations = dict(line.deviations or {}) | dict(_deviations(new_times))
    return attrs.evolve(line, times=times, deviations=deviations or None)


def _deviations(new_times: tuple[NewTime, ...]) -> Iterator[tuple[Task, Fraction]]:
    return ((each.key, each.deviation) for each in new_times if each.deviation is not None)
