"""Chooses the drifts at which to ask, from the sizes that a break-even can have.

With all data scaled to whole numbers, a break-even on a ray has a denominator of at most the total
weight W. So any other than p/q is at least 1/(qW) away from it, and none is finite beyond (total
time + tolerance) / (least weight). Under a mix whose shares have the common denominator D, both
numbers are D times as large. A crew of up to Q makes the second Q times as large.
"""

import math
from fractions import Fraction
from functools import cached_property

from stabrad._engine.query import RadiusQuery
from stabrad._hooks.shapes import LARGEST_CONSTANT
from stabrad._model.numbers import Drift, simplest_between
from stabrad._tuning import Rounds


class DriftScale:
    """The scale of the drifts in one radius query. Its ball must have a moving task."""

    def __init__(self, query: RadiusQuery) -> None:
        ball, limits = query.ball, query.limits
        self._shapes, self._ball, self._tolerance = (
            query.problem.shapes,
            ball,
            query.tolerance,
        )
        self._size = -limits[0].constant if limits else abs(query.objective)
        offset = (self._size if limits else query.tolerance) * ball.scale
        self._mixed = query.problem.timing.share_denominator
        self._stretch = query.problem.largest_divisor
        self._largest_denominator = ball.margin_denominator * offset.denominator * self._mixed
        self._is_about_margins = False

    def keep_to_margins(self) -> None:
        """Heed only takt margins from now on. One station's weights bound their denominators."""
        ball = self._ball
        in_station = ball.most_weight_in(Fraction(self._size * self._stretch)) * ball.scale
        counted = min(in_station, ball.scaled_speed(dict.fromkeys(ball.moving, 1)))
        most = max(1, math.ceil(counted * (ball.gamma.denominator if ball.gamma else 1)))
        self._is_about_margins = True
        self._largest_denominator = most * self._mixed * (self._size * ball.scale).denominator

    @cached_property
    def horizon(self) -> Fraction:
        """More than every finite break-even, where there are rays and no load has a constant."""
        centre = self._ball.centre
        amount = centre.load(centre) + self._tolerance + max(self._size, 0)
        return self._ball.horizon(amount * self._stretch)

    @cached_property
    def first(self) -> Fraction:
        """A drift small enough to start from."""
        first = max(
            self.gap(Fraction(0)), self._size * Rounds.first_drift / self._ball.total_weight
        )
        return simplest_between(first * Fraction(3, 4), first)

    @property
    def beyond_all(self) -> Fraction:
        """The horizon, allowing for any constant that a rival's loads may have."""
        constants = 2 * LARGEST_CONSTANT * self._shapes.has_constants
        return self.horizon + constants * self._ball.scale * self._stretch

    def gap(self, drift: Fraction) -> Fraction:
        """Return less than the distance from a drift to any other that is a break-even."""
        return Fraction(1, drift.denominator * (self._largest_denominator + 1))

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """Return a simple drift to try between two others, or None if that can teach nothing."""
        if isinstance(high, float):
            point = max(self.first, Fraction(low) * Rounds.drift_growth)
            point = simplest_between(point, point * Fraction(5, 4))
            return point if point < self.horizon else None
        # In whole numbers, since this is asked before most questions.
        (a, b), (c, d) = low.as_integer_ratio(), high.as_integer_ratio()
        if (c * b - a * d) * (self._largest_denominator + 1) <= b:
            return None
        thirds = (Fraction(k * a * d + (3 - k) * c * b, 3 * b * d) for k in (2, 1))
        point = simplest_between(*thirds)
        if self._is_about_margins:
            point = point.limit_denominator(self._largest_denominator)
            return point if low < point < high else None
        return point
