"""The ball of drifted times around the nominal ones."""

import math
from collections.abc import Container, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task
from stabrad._model.times import Times

Slopes: TypeAlias = Mapping[Task, Fraction | int]

WITNESS_MARGIN = Fraction(1, 1000)
"""A witness lies at most this much further out than the upper bound that it proves."""


class DriftBall:
    """At drift r, all times t' >= 0 with ``|t'[j] - t[j]| <= r * w[j]``."""

    def __init__(self, instance: Instance, relative: bool) -> None:
        self.centre = instance.times
        # Times and weights are whole multiples of 1/scale. Tasks of weight 0 are left out.
        self.scale = self.centre.scale
        self.units = dict(self.centre.units)
        self.weight_units = {
            task: weight
            for task in instance.manual
            if (weight := self.units[task] if relative else self.scale)
        }

    def weight(self, task: Task) -> Fraction:
        """Return how far a task may move per unit of drift."""
        return Fraction(self.weight_units.get(task, 0), self.scale)

    @cached_property
    def total_weight(self) -> Fraction:
        """The sum of all weights."""
        return Fraction(sum(self.weight_units.values()), self.scale)

    def corner(
        self, drift: Fraction, raised: Container[Task], lowered: Container[Task] | None = None
    ) -> Times:
        """Return the times with some raised, and some or all others lowered, by the full drift."""
        step, stretch = drift.numerator, drift.denominator
        units = {task: unit * stretch for task, unit in self.units.items()}
        for task, weight in self.weight_units.items():
            if task in raised:
                units[task] += step * weight
            elif lowered is None or task in lowered:
                units[task] = max(0, units[task] - step * weight)
        return Times(units, self.scale * stretch)

    def drift_to_gain(self, amount: Fraction, slopes: Slopes, *, strictly: bool) -> Drift:
        """Return the infimum of the drifts at which ``sum(slopes * times)`` can grow by `amount`.

        With `strictly`, it must grow by more. The gain is concave and piecewise linear in the
        drift, with a kink wherever a falling time reaches zero.
        """
        if amount < 0 or (amount == 0 and not strictly):
            return Fraction(0)
        weights, units = self.weight_units, self.units
        moving = [task for task in slopes if task in weights]
        falling = sorted(
            (task for task in moving if slopes[task] < 0), key=self._zero_rank.__getitem__
        )
        stretch = amount.denominator
        missing: Fraction | int = amount.numerator * self.scale
        rate: Fraction | int = 0
        for task in moving:
            slope = slopes[task]
            rate += stretch * (slope if slope > 0 else -slope) * weights[task]
        for task in falling:
            beyond_kink = missing * weights[task] - units[task] * rate
            if beyond_kink < 0 or (beyond_kink == 0 and not strictly):
                break
            missing += stretch * slopes[task] * units[task]
            rate += stretch * slopes[task] * weights[task]
        return Fraction(missing, rate) if rate else math.inf

    def boundary(self) -> tuple[Fraction, Task] | None:
        """Return the least drift at which a time can reach zero, and its task."""
        task = next(iter(self._zero_rank), None)
        return None if task is None else (self.centre[task] / self.weight(task), task)

    def speed(self, slopes: Slopes) -> Fraction:
        """Return the most that ``sum(slopes * times)`` can change per unit of drift."""
        weights = self.weight_units
        rates = [
            (slope if slope > 0 else -slope) * weights.get(task, 0)
            for task, slope in slopes.items()
        ]
        return Fraction(sum(rates), self.scale)

    def distance(self, times: Times) -> Drift:
        """Return the least drift whose ball holds the given times."""
        moves = ((task, abs(time - self.centre[task])) for task, time in times.items())
        return max(
            (
                move / self.weight(task) if self.weight(task) else math.inf
                for task, move in moves
                if move
            ),
            default=Fraction(0),
        )

    def clip(self, times: Times, drift: Fraction) -> Times:
        """Return the point of the ball that is nearest to the given times."""
        clipped = {}
        for task, nominal in self.centre.items():
            reach = drift * self.weight(task)
            clipped[task] = min(max(times[task], nominal - reach), nominal + reach)
        return Times.of(clipped)

    @cached_property
    def _zero_rank(self) -> dict[Task, int]:
        """The order in which falling times reach zero."""
        weights = self.weight_units
        order = sorted(weights, key=lambda task: Fraction(self.units[task], weights[task]))
        return {task: rank for rank, task in enumerate(order)}
