"""Puts "better than this balance" as bounds on every station, as far as a plugin declares."""

import math
from fractions import Fraction
from typing import Self

import attrs

from stabrad._analyses.rebalancing.frontier import Point
from stabrad._hooks.pairing import declared
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times


@attrs.frozen
class Gauge:
    """No station's `weights`, which are by position in the topological order, may pass `room`."""

    weights: tuple[int, ...]
    room: int

    @classmethod
    def of(cls, times: Times, order: tuple[Task, ...], most: Fraction) -> Self:
        """Return the gauge for loads of at most `most` at some times."""
        return cls(tuple(map(times.units.__getitem__, order)), math.floor(most * times.scale))


@attrs.frozen
class Demand:
    """What a balance must pass to be better in one way. The plugin has the last word."""

    gauges: tuple[Gauge, ...] = ()
    most_stations: float = math.inf

    def allows(self, count: int) -> bool:
        """Tell whether so many stations could meet it."""
        return count <= self.most_stations and all(
            max(gauge.weights) <= gauge.room and sum(gauge.weights) <= count * gauge.room
            for gauge in self.gauges
        )


def is_straight_line(problem: Problem) -> bool:
    """Tell whether the plugin declares that it keeps the arcs and leaves no station empty."""
    return bool(declared(problem.pairing.assignment, "straight_line", "check"))


class Demands:
    """The demands of one problem.

    Attributes
    ----------
    capacity
        The largest load of a station, where the limits are declared to be just that.
    floor
        A proved lower bound on the objective.
    """

    def __init__(self, problem: Problem, ball: DriftBall, sample: Balance | None) -> None:
        self._problem, self._ball = problem, ball
        self._is_line = is_straight_line(problem)
        pairing, has_one_time = problem.pairing, not problem.timing.owners
        self._has_words = has_one_time and bool(declared(pairing.objective, "goal", "terms"))
        self.capacity: Fraction | None = None
        self.floor: Drift = Fraction(0)
        are_loads = declared(pairing.assignment, "straight_line", "limits") and self._is_line
        if sample and has_one_time and are_loads and problem.limit_shape == "capacity":
            self.capacity = Fraction(-problem.limits(sample)[0].constant)

    def to_beat(self, point: Point | None) -> tuple[Demand | None, Demand | None]:
        """Return the demands for a smaller objective, and for an equal one with more margin.

        Every better balance meets one of the two. None stands for one that is needless.
        """
        if point is None:
            return self._demand(None, Fraction(0)), None
        may_fall = point.objective > self.floor
        smaller = self._demand(point.objective, Fraction(0)) if may_fall else None
        if point.margin is None or point.margin == math.inf:
            return smaller, None
        equal = self._demand(self.just_above(point.objective), self.next_margin(point.margin))
        return smaller, None if equal == smaller else equal

    def just_above(self, objective: Fraction) -> Fraction:
        """Return a bound that an objective beats. Any would be right, and a close one prunes."""
        return objective + Fraction(1, 2 * self._problem.times.scale * objective.denominator)

    def next_margin(self, margin: Drift) -> Fraction:
        """Return a drift above a margin that, under `capacity`, every larger margin reaches."""
        margin, total = Fraction(margin), sum(self._ball.weight_units.values()) or 1
        # A margin is (capacity - load) / weight, which bounds its denominator.
        stretch = (self.capacity or Fraction(0)).denominator
        return margin + Fraction(1, margin.denominator * stretch * total)

    def raised(self, drift: Fraction) -> Times:
        """Return the times with every manual task raised by a drift."""
        return self._ball.corner(drift, raised=self._ball.weight_units)

    def _demand(self, below: Fraction | None, drift: Fraction) -> Demand:
        problem, order = self._problem, self._problem.instance.order
        gauges, most = [], math.inf
        if below is not None and self._has_words:
            with problem.blame:
                goal = problem.pairing.objective.goal(problem.times, below)
            if goal.max_load is not None:
                gauges.append(Gauge.of(goal.times, order, Fraction(goal.max_load)))
            if goal.max_stations is not None and self._is_line:
                most = goal.max_stations
        if self.capacity is not None:
            gauges.append(Gauge.of(self.raised(drift), order, self.capacity))
        gauges.sort(key=lambda gauge: Fraction(gauge.room, sum(gauge.weights) or 1))
        return Demand(tuple(gauges), most)
