"""The ball in which not everything drifts at once: Bertsimas and Sim's budget of uncertainty."""

import math
from collections.abc import Container, Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from stabrad._model.ball.box import NO_DRIFT, DriftBall, Slopes
from stabrad._model.numbers import Drift, common_denominator
from stabrad._model.tasks import Task
from stabrad._model.times import Times
from stabrad._model.timing import Timing


def sum_of_largest(amounts: Iterable[Fraction | int], gamma: Fraction | None) -> Fraction | int:
    """Return the sum of the Γ largest amounts, with a share of the next; without a Γ, of all."""
    if gamma is None:
        return sum(amounts)
    whole, part = divmod(gamma.numerator, gamma.denominator)
    ranked = sorted(amounts, reverse=True)
    total: Fraction | int = sum(ranked[:whole])
    if part and whole < len(ranked):
        return total + Fraction(ranked[whole] * part, gamma.denominator)
    return total


class _Share(NamedTuple):
    """A part of the budget, and how fast that part grows with the drift."""

    size: Fraction
    rate: Fraction | int


class BudgetedBall(DriftBall):
    """At drift r, the times in the box of r that also have ``sum(|t'[j] - t[j]| / w[j]) <= Γ * r``.

    A linear function is greatest where the budget goes to the tasks of greatest ``|slope| * w``
    first, as in a continuous knapsack.
    """

    gamma: Fraction

    def __init__(self, timing: Timing, relative: bool, gamma: Fraction) -> None:
        super().__init__(timing, relative)
        self.gamma = gamma

    @cached_property
    def box(self) -> DriftBall:
        """The box of the same weights, which holds this ball."""
        box = DriftBall.__new__(DriftBall)
        vars(box).update(vars(self), gamma=None)
        return box

    @property
    def margin_denominator(self) -> int:
        """See `DriftBall.margin_denominator`."""
        return self.scaled_total_weight * self.gamma.denominator

    def ray(self, drift: Fraction, tasks: Container[Task]) -> Times:
        """Return times at which some tasks rise, and others fall with what is left of the budget.

        That point lies in the ball, but need not be the worst for their load.
        """
        slight = Fraction(-1, 1 + self.scaled_total_weight)
        return self.peak(drift, {task: 1 if task in tasks else slight for task in self.moving})

    def peak(self, drift: Fraction, slopes: Slopes) -> Times:
        """See `DriftBall.peak`."""
        moves = {
            task: share.size
            * (self.weight_units[task] if slopes[task] > 0 else -self.weight_units[task])
            for task, share in self._shares(slopes, drift)
        }
        stretch = common_denominator(moves.values())
        units = {task: unit * stretch for task, unit in self.units.items()}
        units.update((task, units[task] + int(move * stretch)) for task, move in moves.items())
        return Times(units, self.scale * stretch)

    def horizon(self, amount: Fraction) -> Fraction:
        """Return a drift whose ball holds the box of `DriftBall.horizon`."""
        return super().horizon(amount) * math.ceil(len(self.moving) / self.gamma)

    def greatest_gain(self, slopes: Slopes, drift: Fraction) -> Fraction:
        """See `DriftBall.greatest_gain`."""
        return self._gain_and_rate(slopes, drift)[0]

    def drift_to_gain(self, amount: Fraction, slopes: Slopes, *, strictly: bool) -> Drift:
        """See `DriftBall.drift_to_gain`.

        The gain is concave and piecewise linear, so Newton's method from 0 never oversteps, and
        ends after at most one step for each piece.
        """
        if amount < 0 or (amount == 0 and not strictly):
            return NO_DRIFT
        drift = NO_DRIFT
        while True:
            gain, rate = self._gain_and_rate(slopes, drift)
            if gain == amount and (rate or not strictly):
                return drift
            if not rate:
                return math.inf
            drift += (amount - gain) / rate

    def scaled_speed(self, slopes: Slopes) -> Fraction | int:
        """Return `speed` times `scale`: the sum of the Γ largest of ``|slope| * w``."""
        weights = self.weight_units
        speeds = [
            max(slope, -slope) * weights[task] for task, slope in slopes.items() if task in weights
        ]
        return sum_of_largest(speeds, self.gamma)

    def distance(self, times: Times) -> Drift:
        """See `DriftBall.distance`."""
        if (farthest := super().distance(times)) == math.inf:
            return farthest
        spent = sum(abs(times[t] - self.centre[t]) / self.weight(t) for t in self.moving)
        return max(farthest, spent / self.gamma)

    def clip(self, times: Times, drift: Fraction) -> Times:
        """Return the point of the ball at which the way from its centre to some times leaves it."""
        distance = self.distance(times)
        share = Fraction(1) if distance <= drift else drift / Fraction(distance)
        return Times.of({t: time + share * (times[t] - time) for t, time in self.centre.items()})

    def _gain_and_rate(self, slopes: Slopes, drift: Fraction) -> tuple[Fraction, Fraction]:
        """Return the greatest gain, and how fast it grows just past the drift."""
        gain = rate = Fraction(0)
        for task, share in self._shares(slopes, drift):
            worth = max(slopes[task], -slopes[task]) * self.weight_units[task]
            gain, rate = gain + worth * share.size, rate + worth * share.rate
        return gain / self.scale, rate / self.scale

    def _shares(self, slopes: Slopes, drift: Fraction) -> Iterator[tuple[Task, _Share]]:
        """Deal out the budget. Shares compare by size and then by rate, as just past the drift."""
        weights = self.weight_units
        helpful = [task for task in self._helpful(slopes) if slopes[task]]
        helpful.sort(
            key=lambda task: max(slopes[task], -slopes[task]) * weights[task], reverse=True
        )
        left = _Share(self.gamma * drift, self.gamma)
        for task in helpful:
            share = min(left, _Share(drift, 1))
            if slopes[task] < 0:
                share = min(share, _Share(Fraction(self.units[task], weights[task]), 0))
            yield task, share
            left = _Share(left.size - share.size, left.rate - share.rate)
            if not any(left):
                return
