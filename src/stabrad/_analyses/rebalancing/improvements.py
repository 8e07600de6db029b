"""Turns "better than the incumbent" into knapsack constraints that every station must meet.

A smaller largest load bounds each load. A takt margin above r bounds each load at the times t +
r·w, or with gamma each load plus its Γ largest r·w. A line has such a constraint for each
product, or one for its mix, and a crew multiplies the room. Only what the plugin declares is used.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

import attrs

from stabrad._analyses.rebalancing.pareto_front import Point
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall, sum_of_largest
from stabrad._model.lines.paces import pace, paced_products
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._search.task_sets import members

IMPOSSIBLE = 10**9
"""More moves than any line has tasks."""

_Load: TypeAlias = Sequence[Mapping[Task, Fraction | int]]


@attrs.frozen
class KnapsackConstraint:
    """No station's `weights`, which are by position in the topological order, may pass `room`.

    That is the room of one person. With `rises`, which has those of each task's times, the `gamma`
    largest that a station holds count as well.
    """

    weights: tuple[int, ...]
    room: int
    rises: tuple[tuple[int, ...], ...] = ()
    gamma: Fraction = Fraction(0)

    def fits(self, tasks: Sequence[int], crew: int = 1) -> bool:
        """Tell whether some tasks may share a station."""
        load: Fraction | int = sum(map(self.weights.__getitem__, tasks))
        if self.rises:
            load += sum_of_largest((x for task in tasks for x in self.rises[task]), self.gamma)
        return load <= self.room * crew

    def need(self, tasks: Iterable[int]) -> int:
        """Return the fewest of some tasks that must leave for the rest to fit, or else all."""
        loads = accumulate(sorted(map(self.weights.__getitem__, tasks)))
        return sum(load > self.room for load in loads)


@attrs.frozen(cache_hash=True)
class Improvement:
    """Constraints that every balance meets which beats the incumbent in one way.

    On a line with crews, `most_stations` counts people.
    """

    knapsacks: tuple[KnapsackConstraint, ...] = ()
    most_stations: float = math.inf
    largest_crew: int = 1
    has_paces: bool = False

    def people(self, count: int) -> int:
        """Return the most people that so many stations can have."""
        return int(min(count * self.largest_crew, self.most_stations))

    def allows(self, count: int) -> bool:
        """Tell whether so many stations could meet it."""
        return count <= self.most_stations and all(
            max(knapsack.weights) <= self.largest_crew * knapsack.room
            and sum(knapsack.weights) <= self.people(count) * knapsack.room
            for knapsack in self.knapsacks
        )

    def shedding(self, tasks: int, free: int) -> tuple[int, ...]:
        """Bound how many free tasks must leave a station for it to fit, for each crew from 0 on."""
        held, fixed = list(members(tasks)), list(members(tasks ^ free))
        sheds = [IMPOSSIBLE if fixed else len(held)] + [0] * self.largest_crew
        for knapsack in self.knapsacks:
            weigh = knapsack.weights.__getitem__
            loads = [*accumulate(sorted(map(weigh, members(free))), initial=sum(map(weigh, fixed)))]
            for crew in range(1, len(sheds)):
                if knapsack.fits(held, crew):
                    break
                over = sum(load > knapsack.room * crew for load in loads)
                shed = max(over, 1) if knapsack.fits(fixed, crew) else IMPOSSIBLE
                sheds[crew] = max(sheds[crew], shed)
        return tuple(sheds)


class Improvements:
    """Makes the `Improvement` constraints of one problem.

    Attributes
    ----------
    capacity
        The largest load or pace of a station, where the limits are declared to be just that.
    floor
        A proved lower bound on the objective.
    """

    def __init__(self, problem: Problem, ball: DriftBall, sample: Balance | None) -> None:
        self._problem, self._ball = problem, ball
        declared, line = problem.declared, problem.instance
        # Of a plugin's own times, nothing says which of them make up a load.
        knows_loads = bool(problem.timing.owners) == bool(line.products)
        self._goal = declared.goal if knows_loads and declared.goal_is_exact else None
        # For each product or the mix, what each task adds to a load.
        self._loads = [
            [pace(line, [task], product, 1).coefficients for task in line.order]
            for product in paced_products(line)
        ]
        self._most_people = math.inf
        if line.max_crew > 1 and declared.straight_line and declared.head_counts is not None:
            self._most_people = max(declared.head_counts, default=0)
        self.capacity: Fraction | None = None
        self.floor: Drift = Fraction(problem.least_value(problem.times))
        if sample and knows_loads and declared.limits_are_paces:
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
        problem = self._problem
        scale = problem.times.scale * problem.timing.share_denominator * problem.instance.max_crew
        return objective + Fraction(1, 2 * scale * objective.denominator)

    def next_margin(self, margin: Drift) -> Fraction:
        """Return a drift above a margin that, under `capacity`, every larger margin reaches."""
        margin, total = Fraction(margin), self._ball.widest.margin_denominator or 1
        # A margin is (capacity - load) / weight, which bounds its denominator.
        stretch = (self.capacity or Fraction(0)).denominator
        stretch *= self._problem.timing.share_denominator
        return margin + Fraction(1, margin.denominator * stretch * total)

    def _improvement(self, below: Fraction | None, drift: Fraction) -> Improvement:
        problem, capacity, gamma = self._problem, self.capacity, self._ball.gamma
        knapsacks, most = [], self._most_people
        if below is not None and self._goal is not None:
            with problem.guard:
                goal = self._goal(problem.times, below)
            if goal.max_load is not None:
                largest = Fraction(goal.max_load)
                knapsacks += [self._knapsack(load, goal.times, largest) for load in self._loads]
            if goal.max_stations is not None and problem.declared.straight_line:
                most = min(most, goal.max_stations)
        if capacity is not None:
            for load in self._loads:
                times = self._ball.highest(drift * self._even_share(load, capacity))
                knapsacks.append(self._knapsack(load, times, capacity))
        knapsacks.sort(key=lambda knapsack: Fraction(knapsack.room, sum(knapsack.weights) or 1))
        if capacity is not None and gamma and drift:
            # The search branches on the first constraint, which must be a plain sum.
            knapsacks += [self._budgeted(load, capacity, drift, gamma) for load in self._loads]
        return Improvement(tuple(knapsacks), most, problem.instance.max_crew, problem.has_paces)

    def _scale(self, scale: int, most: Fraction) -> int:
        """Return a multiple of a scale at which shares are whole, and the room of every crew."""
        scale *= self._problem.timing.share_denominator
        return scale * (most * scale).denominator if self._problem.instance.max_crew > 1 else scale

    def _knapsack(self, load: _Load, times: Times, most: Fraction) -> KnapsackConstraint:
        """Return the constraint for paces of at most `most` at some times."""
        scale, units = self._scale(times.scale, most), times.units
        stretch = scale // times.scale
        weights = (sum(int(stretch * x) * units[key] for key, x in own.items()) for own in load)
        return KnapsackConstraint(tuple(weights), math.floor(most * scale))

    def _even_share(self, load: _Load, capacity: Fraction) -> Fraction:
        """Return the share of a drift by which all times of any one station can rise together."""
        ball, room = self._ball, capacity * self._problem.instance.max_crew
        if ball.gamma is None:
            return Fraction(1)
        parts = (x * ball.centre[k] for own in load for k, x in own.items() if k in ball.moving)
        count = sum(total <= room for total in accumulate(sorted(parts)))
        return ball.gamma / max(ball.gamma, Fraction(count))

    def _budgeted(
        self, load: _Load, capacity: Fraction, drift: Fraction, gamma: Fraction
    ) -> KnapsackConstraint:
        times, highest = self._ball.centre, self._ball.highest(drift)
        scale = self._scale(highest.scale * gamma.denominator, capacity)
        weights = (int(sum(x * times[key] for key, x in own.items()) * scale) for own in load)
        rises = (
            tuple(int(x * (highest[key] - times[key]) * scale) for key, x in own.items())
            for own in load
        )
        return KnapsackConstraint(tuple(weights), math.floor(capacity * scale), tuple(rises), gamma)
