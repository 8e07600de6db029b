"""The sizes that break-even drifts can have on the ray route. The manual has the proofs."""

import math
from fractions import Fraction
from functools import cached_property

from stabrad._engine.question import Question
from stabrad._hooks.shapes import LARGEST_CONSTANT
from stabrad._model.numbers import Drift, simplest_between

_GROWTH = 4

# The first drift tried moves a load by at most this share of the largest.
_FIRST_SHARE = Fraction(1, 512)


class Scales:
    """For a question whose ball has some weight."""

    def __init__(self, question: Question) -> None:
        ball, limits = question.ball, question.limits
        self._shapes, self._ball, self._tolerance = (
            question.problem.shapes,
            ball,
            question.tolerance,
        )
        self._size = -limits[0].constant if limits else question.objective
        offset = (self._size if limits else question.tolerance) * ball.scale
        self._largest_denominator = sum(ball.weight_units.values()) * offset.denominator

    @cached_property
    def horizon(self) -> Fraction:
        """More than every finite break-even, where there are rays and no load has a constant."""
        ball = self._ball
        total = ball.centre.load(ball.centre) + self._tolerance + max(self._size, 0)
        if not ball.rises:
            # Nothing changes once all falling times are at zero.
            total = ball.centre.load(ball.weight_units)
        return Fraction(math.floor(total * ball.scale / min(ball.weight_units.values())) + 1)

    @cached_property
    def first(self) -> Fraction:
        """A drift small enough to start from."""
        first = max(self.gap(Fraction(0)), self._size * _FIRST_SHARE / self._ball.total_weight)
        return simplest_between(first * Fraction(3, 4), first)

    @property
    def beyond_all(self) -> Fraction:
        """The horizon, allowing for any constant that a rival's loads may have."""
        return self.horizon + 2 * LARGEST_CONSTANT * self._ball.scale * self._shapes.has_constants

    def gap(self, drift: Fraction) -> Fraction:
        """Return less than the distance from a drift to any other that is a break-even."""
        return Fraction(1, drift.denominator * (self._largest_denominator + 1))

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """Return a simple drift to try between two others, or None if that can teach nothing."""
        if isinstance(high, float):
            point = max(self.first, Fraction(low) * _GROWTH)
            point = simplest_between(point, point * Fraction(5, 4))
            return point if point < self.horizon else None
        # In whole numbers, since this is asked before most questions.
        (a, b), (c, d) = low.as_integer_ratio(), high.as_integer_ratio()
        if (c * b - a * d) * (self._largest_denominator + 1) <= b:
            return None
        thirds = (Fraction(k * a * d + (3 - k) * c * b, 3 * b * d) for k in (2, 1))
        return simplest_between(*thirds)
