"""Turns "better than the incumbent" into knapsack constraints that every station must meet.

A smaller largest load bounds each load. A takt margin above r bounds each load at the times t +
r·w, or with gamma each load plus its Γ largest r·w. Only what the plugin declares is used.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Self

import attrs

from stabrad._analyses.rebalancing.pareto_front import Point
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall, sum_of_largest
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times


@attrs.frozen
class KnapsackConstraint:
    """No station's `weights`, which are by position in the topological order, may pass `room`.

    With `rises`, the `gamma` largest of those that a station holds count as well.
    """

    weights: tuple[int, ...]
    room: int
    rises: tuple[int, ...] = ()
    gamma: Fraction = Fraction(0)

    @classmethod
    def of(cls, times: Times, order: tuple[Task, ...], most: Fraction) -> Self:
        """Return the constraint for loads of at most `most` at some times."""
        return cls(tuple(map(times.units.__getitem__, order)), math.floor(most * times.scale))

    def fits(self, tasks: Sequence[int]) -> bool:
        """Tell whether some tasks may share a station."""
        rises = [self.rises[task] for task in tasks] if self.rises else []
        return (
            sum(map(self.weights.__getitem__, tasks)) + sum_of_largest(rises, self.gamma)
            <= self.room
        )

    def need(self, tasks: Iterable[int]) -> int:
        """Return the fewest of some tasks that must leave for the rest to fit, or else all."""
        loads = accumulate(sorted(map(self.weights.__getitem__, tasks)))
        return sum(load > self.room for load in loads)


@attrs.frozen
class Improvement:
    """Constraints that every balance meets which beats the incumbent in one way."""

    knapsacks: tuple[KnapsackConstraint, ...] = ()
    most_stations: float = math.inf

    def allows(self, count: int) -> bool:
        """Tell whether so many stations could meet it."""
        return count <= self.most_stations and all(
            max(knapsack.weights) <= knapsack.room
            and sum(knapsack.weights) <= count * knapsack.room
            for knapsack in self.knapsacks
        )


class Improvements:
    """Makes the `Improvement` constraints of one problem.

    Attributes
    ----------
    capacity
        The largest load of a station, where the limits are declared to be just that.
    floor
        A proved lower bound on the objective.
    """

    def __init__(self, problem: Problem, ball: DriftBall, sample: Balance | None) -> None:
        self._problem, self._ball = problem, ball
        declared, has_one_time = problem.declared, not problem.timing.owners
        self._goal = declared.goal if has_one_time and declared.goal_is_exact else None
        self.capacity: Fraction | None = None
        self.floor: Drift = Fraction(0)
        if sample and has_one_time and declared.limits_are_loads:
            self.capacity = Fraction(-problem.limits(sample)[0].constant)

    def to_beat(self, point: Point | None) -> tuple[Improvement | None, Improvement | None]:
        """Return the constraints for a smaller objective, and for an equal one with more margin.

        Every better balance meets one of the two. None stands for one that is needless.
        """
        if point is None:
            return self._improvement(None, Fraction(0)), None
        may_fall = point.objective > self.floor
        smaller = self._improvement(point.objective, Fraction(0)) if may_fall else None
        if point.margin is None or point.margin == math.inf:
            return smaller, None
        equal = self._improvement(self.just_above(point.objective), self.next_margin(point.margin))
        return smaller, None if equal == smaller else equal

    def just_above(self, objective: Fraction) -> Fraction:
        """Return a bound that an objective beats. Any would be right, and a close one prunes."""
        return objective + Fraction(1, 2 * self._problem.times.scale * objective.denominator)

    def next_margin(self, margin: Drift) -> Fraction:
        """Return a drift above a margin that, under `capacity`, every larger margin reaches."""
        margin, total = Fraction(margin), self._ball.widest.margin_denominator or 1
        # A margin is (capacity - load) / weight, which bounds its denominator.
        stretch = (self.capacity or Fraction(0)).denominator
        return margin + Fraction(1, margin.denominator * stretch * total)

    def _improvement(self, below: Fraction | None, drift: Fraction) -> Improvement:
        problem, order = self._problem, self._problem.instance.order
        knapsacks, most = [], math.inf
        if below is not None and self._goal is not None:
            with problem.guard:
                goal = self._goal(problem.times, below)
            if goal.max_load is not None:
                knapsacks.append(KnapsackConstraint.of(goal.times, order, Fraction(goal.max_load)))
            if goal.max_stations is not None and problem.declared.straight_line:
                most = goal.max_stations
        if self.capacity is not None:
            times = self._ball.highest(drift * self._even_share(self.capacity))
            knapsacks.append(KnapsackConstraint.of(times, order, self.capacity))
        knapsacks.sort(key=lambda knapsack: Fraction(knapsack.room, sum(knapsack.weights) or 1))
        if self.capacity is not None and self._ball.gamma and drift:
            # The search branches on the first constraint, which must be a plain sum.
            knapsacks.append(self._budgeted(self.capacity, drift, self._ball.gamma))
        return Improvement(tuple(knapsacks), most)

    def _even_share(self, capacity: Fraction) -> Fraction:
        """Return the share of a drift by which all tasks of any one station can rise together."""
        ball = self._ball
        if ball.gamma is None:
            return Fraction(1)
        loads = accumulate(sorted(map(ball.centre.__getitem__, ball.moving)))
        return ball.gamma / max(ball.gamma, Fraction(sum(load <= capacity for load in loads)))

    def _budgeted(self, capacity: Fraction, drift: Fraction, gamma: Fraction) -> KnapsackConstraint:
        order, times, highest = (
            self._problem.instance.order,
            self._ball.centre,
            self._ball.highest(drift),
        )
        scale = highest.scale * gamma.denominator
        weights = [int(times[task] * scale) for task in order]
        rises = [int((highest[task] - times[task]) * scale) for task in order]
        return KnapsackConstraint(tuple(weights), math.floor(capacity * scale), tuple(rises), gamma)
