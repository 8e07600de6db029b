"""Finds the least drift at which several affine inequalities on the times hold together.

An inequality g·δ > a alone first holds at the least r with max{g·δ : δ in the ball of r} > a. If no
task must rise for one inequality and fall for another, the largest of those drifts is the answer.
Otherwise a linear program decides.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from operator import mul

import attrs

from stabrad._model.affine import Affine
from stabrad._model.ball import NO_DRIFT, WITNESS_MARGIN, DriftBall, Slopes
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task
from stabrad._model.times import Times


@attrs.frozen
class Condition:
    """``sum(slopes * times)`` must grow from its nominal value by `amount`, or by more."""

    slopes: Slopes
    amount: Fraction
    strictly: bool

    def holds(self, centre: Times, times: Times) -> bool:
        """Tell whether the condition is met at some times."""
        now, then = (
            sum(map(mul, self.slopes.values(), map(each._units.__getitem__, self.slopes)))
            for each in (times, centre)
        )
        numerator, denominator = self.amount.as_integer_ratio()
        gain = (now * centre.scale - then * times.scale) * denominator
        surplus: Fraction | int = gain - numerator * times.scale * centre.scale
        return surplus > 0 if self.strictly else surplus >= 0


@attrs.frozen
class BreakEven:
    """The infimum of the drifts at which conditions hold, and times just past it where they do.

    `edge` is as in `Witness`.
    """

    drift: Fraction
    times: Times
    edge: Times | None = None


Solver = Callable[[DriftBall, Sequence[Condition]], BreakEven | None]


def difference(high: Affine, low: Affine) -> Slopes:
    """Return the slopes of one function less another."""
    slopes = dict(high.coefficients)
    for task, factor in low.coefficients.items():
        if slope := slopes.pop(task, 0) - factor:
            slopes[task] = slope
    return slopes


def directions(
    ball: DriftBall, conditions: Sequence[Condition]
) -> tuple[set[Task], set[Task]] | None:
    """Return the tasks to raise and to lower, or None if no one corner serves all the conditions.

    None does if they pull a task both ways, or compete for the ball's budget.
    """
    if ball.gamma is not None:
        return None
    raised = {task for each in conditions for task, slope in each.slopes.items() if slope > 0}
    lowered = {task for each in conditions for task, slope in each.slopes.items() if slope < 0}
    return (
        None if any(task in ball.weight_units for task in raised & lowered) else (raised, lowered)
    )


def first_break_even(
    ball: DriftBall, conditions: Iterable[Condition], before: Drift, in_conflict: Solver
) -> BreakEven | None:
    """Return where the conditions first hold together, if that is at a drift less than `before`.

    Each condition alone gives a lower bound. If they agree on the way that each task should
    move, one corner of the ball serves them all and the largest bound is exact. If not,
    `in_conflict` decides.
    """
    drift, seen, is_tie = NO_DRIFT, [], False
    last: Slopes = {}
    for condition in conditions:
        alone = ball.drift_to_gain(condition.amount, condition.slopes, strictly=condition.strictly)
        if isinstance(alone, float):
            return None
        if alone is not NO_DRIFT and alone > drift:
            drift, is_tie, last = alone, condition.strictly, condition.slopes
            if drift >= before:
                return None
        seen.append(condition)
    if drift >= before:
        return None
    if ball.gamma is not None:
        # The times that are best for the last condition to hold may serve the others too.
        edge, times = (
            ball.peak(at, last or seen[0].slopes) for at in (drift, drift + step_beyond(drift))
        )
        closed = (attrs.evolve(each, strictly=False) for each in seen)
        if all(each.holds(ball.centre, times) for each in seen) and all(
            each.holds(ball.centre, edge) for each in closed
        ):
            return BreakEven(drift, times, edge)
    if (ways := directions(ball, seen)) is None:
        break_even = in_conflict(ball, seen)
        return break_even if break_even is not None and break_even.drift < before else None
    if not is_tie:
        times = ball.corner(drift, *ways)
        if all(condition.holds(ball.centre, times) for condition in seen):
            return BreakEven(drift, times)
    return BreakEven(drift, ball.corner(drift + step_beyond(drift), *ways))


def step_beyond(drift: Fraction) -> Fraction:
    """Return how far past a drift its witness goes: a power of ten, small beside the drift."""
    numerator, denominator = drift.as_integer_ratio()
    parts = WITNESS_MARGIN.denominator
    while 0 < numerator * parts < 100 * denominator:
        parts *= 10
    return Fraction(1, parts)
