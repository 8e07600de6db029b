"""States what is required of a model's solution: to be feasible and below a bar at some times.

The times lie in a box, which may have a budget. Drifts that are infinite, or just short of a
number, are written as several levels that are compared lexicographically.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Self

import attrs

from stabrad._model.affine import Affine
from stabrad._model.ball import DriftBall
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task
from stabrad._model.times import Times


@attrs.frozen(eq=False)
class DriftBudget:
    """The moves of the times from `centre`, each divided by its weight, add up to at most `total`.

    The centre is in the units of its `Level`.
    """

    centre: Mapping[Task, int]
    weights: Mapping[Task, Fraction]
    total: Fraction


@attrs.frozen(eq=False)
class Level:
    """A box of times, in units of 1/`scale`, and the bar's constant.

    A later level of a `Requirement` is infinitely smaller than an earlier one. That is how a drift
    comes to be "just below r", or "as large as need be", with no number to stand for it.

    Attributes
    ----------
    is_unit
        Whether this is the level of ordinary numbers, in which constants count.
    """

    low: Mapping[Task, int]
    high: Mapping[Task, int]
    scale: int
    offset: Fraction = Fraction(0)
    is_unit: bool = True
    budget: DriftBudget | None = None


@attrs.frozen(eq=False)
class Requirement:
    """At some times in the box, no limit is broken and every term is under the bar.

    Attributes
    ----------
    slopes
        The bar is these times the times, plus the offset. None sets no bar.
    strictly
        Whether a term must be less than the bar, or may equal it.
    shrinks
        Whether the last level only takes the box's edge away. A strict lead survives that.
    """

    levels: tuple[Level, ...]
    slopes: Mapping[Task, Fraction | int] | None
    strictly: bool = True
    shrinks: bool = False

    @property
    def is_at_a_point(self) -> bool:
        """Whether the box has no width, so that the single terms and limits say all."""
        return all(level.low == level.high for level in self.levels)

    @classmethod
    def at(cls, times: Times, bar: Fraction | None, strictly: bool = True) -> Self:
        """Return the requirement at one point."""
        level = Level(times.units, times.units, times.scale, bar or Fraction(0))
        return cls((level,), None if bar is None else {}, strictly)

    @classmethod
    def just_past(cls, edge: Times, beyond: Times, bar: tuple[Fraction, Fraction] | None) -> Self:
        """Return the requirement just past `edge` towards `beyond`. A bar is a value and rate."""
        way = Times.of({key: beyond[key] - edge[key] for key in edge})
        value, rate = bar or (Fraction(0), Fraction(0))
        levels = (
            Level(edge.units, edge.units, edge.scale, value),
            Level(way.units, way.units, way.scale, rate, is_unit=False),
        )
        return cls(levels, None if bar is None else {}, strictly=False)

    @classmethod
    def beating(cls, bar: Affine, ball: DriftBall, drift: Drift, *, closed: bool) -> Self:
        """Return the requirement to get below a function at up to a drift, or at less than it."""
        weights, offset = ball.weight_units, Fraction(bar.constant)
        if isinstance(drift, float):
            # No budget binds at an infinite drift.
            none = dict.fromkeys(ball.units, 0)
            far = Level(none, none | dict.fromkeys(weights, int(ball.rises)), 1, is_unit=False)
            least = ball.units | dict.fromkeys(weights if ball.falls else (), 0)
            # Within the ordinary numbers, a time that may fall has its whole range down to zero.
            return cls((far, Level(least, ball.units, ball.scale, offset)), bar.coefficients)
        low, high = ball.corner(drift, raised=()), ball.corner(drift, raised=weights)
        box = Level(low.units, high.units, low.scale, offset)
        if ball.gamma is not None:
            centre = {key: unit * drift.denominator for key, unit in ball.units.items()}
            budget = DriftBudget(
                centre, {key: ball.weight(key) for key in weights}, ball.gamma * drift
            )
            box = attrs.evolve(box, budget=budget)
        if closed:
            return cls((box,), bar.coefficients)
        moving = {key: weights.get(key, 0) for key in ball.units}
        edge = Level(
            {k: w * (ball.falls and ball.units[k] >= drift * w) for k, w in moving.items()},
            {k: -w * ball.rises for k, w in moving.items()},
            ball.scale,
            is_unit=False,
        )
        if ball.gamma is not None:
            budget = DriftBudget(dict.fromkeys(ball.units, 0), budget.weights, -ball.gamma)
            edge = attrs.evolve(edge, budget=budget)
        return cls((box, edge), bar.coefficients, shrinks=True)
