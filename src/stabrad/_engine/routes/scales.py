"""The sizes that break-even drifts can have on the ray route. The manual has the proofs."""

import math
from fractions import Fraction

from stabrad._engine.question import Question
from stabrad._hooks.shapes import LARGEST_CONSTANT
from stabrad._model.numbers import Drift, simplest_between

_GROWTH = 4

# The first drift tried moves a load by at most this share of the largest.
_FIRST_SHARE = Fraction(1, 512)


class Scales:
    """For a question whose ball has some weight.

    Attributes
    ----------
    horizon
        Every finite break-even is less than this, where there are rays and no load has a constant.
    first
        A drift small enough to start from.
    """

    def __init__(self, question: Question) -> None:
        ball, limits = question.ball, question.limits
        self._shapes, self._scale = question.problem.shapes, ball.scale
        weights = ball.weight_units.values()
        size = -limits[0].constant if limits else question.objective
        total = ball.centre.load(ball.centre) + question.tolerance + max(size, 0)
        if not ball.rises:
            # Nothing changes once all falling times are at zero.
            total = ball.centre.load(ball.weight_units)
        self.horizon = Fraction(math.floor(total * ball.scale / min(weights)) + 1)
        offset = size if limits else question.tolerance
        self._largest_denominator = sum(weights) * (offset * ball.scale).denominator
        first = max(self.gap(Fraction(0)), size * _FIRST_SHARE / ball.total_weight)
        self.first = simplest_between(first * Fraction(3, 4), first)

    @property
    def beyond_all(self) -> Fraction:
        """The horizon, allowing for any constant that a rival's loads may have."""
        return self.horizon + 2 * LARGEST_CONSTANT * self._scale * self._shapes.has_constants

    def gap(self, drift: Fraction) -> Fraction:
        """Return less than the distance from a drift to any other that is a break-even."""
        return Fraction(1, drift.denominator * (self._largest_denominator + 1))

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """Return a simple drift to try between two others, or None if that can teach nothing."""
        if high == math.inf:
            point = max(self.first, Fraction(low) * _GROWTH)
            point = simplest_between(point, point * Fraction(5, 4))
            return point if point < self.horizon else None
        low, high = Fraction(low), Fraction(high)
        if high - low <= self.gap(high):
            return None
        return simplest_between((2 * low + high) / 3, (low + 2 * high) / 3)
