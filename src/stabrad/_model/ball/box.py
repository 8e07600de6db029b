"""The box of drifted times, in which every task may drift in full at once.

Only the break-evens and the model's requirements read its attributes and `DriftBall.corner`. All
other code uses the methods, which a ball of another shape overrides.
"""

import copy
import math
from bisect import bisect_right
from collections.abc import Container, KeysView, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Literal, TypeAlias

from stabrad._model.errors import InputError
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._model.timing import Timing

Ball: TypeAlias = Literal["open", "closed"]
Slopes: TypeAlias = Mapping[Task, Fraction | int]

NO_DRIFT = Fraction(0)

WITNESS_MARGIN = Fraction(1, 1000)
"""A witness lies at most this much further out than the upper bound that it proves."""


class DriftBall:
    """At drift r, all times t' >= 0 with ``|t'[j] - t[j]| <= r * w[j]``.

    Attributes
    ----------
    units, weight_units
        Times and weights, multiplied by `scale`. Tasks of weight 0 are left out of the second.
    rises, falls
        Whether times may move up, and down.
    gamma
        The most tasks that may drift in full at once, or None if all may.
    uncertain_stations
        The stations, counted from 1, whose tasks all drift in the ball `around` a balance.
    """

    gamma: Fraction | None = None

    def __init__(self, timing: Timing, relative: bool) -> None:
        self.centre, self._timing = timing.times, timing
        self.uncertain_stations = timing.uncertain_stations
        weights = self.centre if relative else timing.weights
        self.scale = math.lcm(self.centre.scale, weights.scale if weights else 1)
        self.units = self._rescaled(self.centre)
        tasks = self.centre if self.uncertain_stations else timing.manual
        given = self._rescaled(weights) if weights else dict.fromkeys(tasks, self.scale)
        if (task := next((task for task in tasks if task not in given), None)) is not None:
            raise InputError(
                f"task {task} drifts at an uncertain station, but has no weight; "
                "give every task one, or make the drift relative to the times"
            )
        self._all_weights = {task: given[task] for task in tasks if given[task]}
        self.weight_units = {task: given[task] for task in timing.manual if given[task]}
        self.rises = self.falls = True

    @property
    def box(self) -> "DriftBall":
        """The least box that holds the ball."""
        return self

    @property
    def has_highest(self) -> bool:
        """Whether `highest` is in the ball, and is the worst case of every balance's loads."""
        return self.gamma is None and not self.uncertain_stations

    @property
    def widest(self) -> "DriftBall":
        """The ball in which every task drifts that does so in any balance."""
        return self._with_weights(self._all_weights) if self.uncertain_stations else self

    def around(self, balance: Balance) -> "DriftBall":
        """Return the ball of one balance, where the tasks of its uncertain stations drift too."""
        if not self.uncertain_stations:
            return self
        own = {
            task for k in self.uncertain_stations if k <= len(balance) for task in balance[k - 1]
        }
        return self._with_weights(
            {
                key: weight
                for key, weight in self._all_weights.items()
                if key in self.weight_units or self._timing.owner(key) in own
            }
        )

    def still(self) -> "DriftBall":
        """Return the ball in which nothing moves."""
        return self._with_weights({})

    def along(self, task: Task, rises: bool) -> "DriftBall":
        """Return the ball in which one task moves, one way, with weight 1."""
        ball = self._with_weights({task: self.scale})
        ball.rises, ball.falls = rises, not rises
        return ball

    def weight(self, task: Task) -> Fraction:
        """Return how far a task may move per unit of drift."""
        return Fraction(self.weight_units.get(task, 0), self.scale)

    @cached_property
    def total_weight(self) -> Fraction:
        """The sum of all weights."""
        return Fraction(self.scaled_total_weight, self.scale)

    @cached_property
    def scaled_total_weight(self) -> int:
        """`total_weight` times `scale`."""
        return sum(self.weight_units.values())

    @property
    def margin_denominator(self) -> int:
        """A bound on the denominator of the drift at which a load gains whole units of `scale`."""
        return self.scaled_total_weight

    @property
    def moving(self) -> KeysView[Task]:
        """The tasks whose times can drift."""
        return self.weight_units.keys()

    def highest(self, drift: Fraction) -> Times:
        """Return the greatest time that each task can take within a drift."""
        return self.corner(drift, raised=self.weight_units)

    def lowest(self, drift: Fraction) -> Times:
        """Return the least time that each task can take within a drift."""
        return self.corner(drift, raised=())

    def ray(self, drift: Fraction, tasks: Container[Task]) -> Times:
        """Return the point that is worst for the load of some tasks: they rise, all others fall."""
        return self.corner(drift, raised=tasks)

    def has_ray(self, scaled_speed: Fraction | int) -> bool:
        """Tell whether any time moves along the `ray` of a load that has this `scaled_speed`."""
        others_move = scaled_speed < self.scaled_total_weight
        return (self.rises and scaled_speed > 0) or (self.falls and others_move)

    def peak(self, drift: Fraction, slopes: Slopes) -> Times:
        """Return the nearest times at which ``sum(slopes * times)`` is greatest within a drift."""
        return self.corner(drift, {task for task, slope in slopes.items() if slope > 0}, slopes)

    def horizon(self, amount: Fraction) -> Fraction:
        """Return a drift past which every moving time has moved by more than an amount, or is 0."""
        if not self.rises:
            amount = self.centre.load(self.moving)
        return Fraction(math.floor(amount * self.scale / min(self.weight_units.values())) + 1)

    def most_weight_in(self, load: Fraction) -> Fraction:
        """Bound the weight of any tasks, or parts of tasks, whose nominal times add up to a load.

        So a load can rise by no more than this per unit of drift, and a larger one fall no lower.
        """
        order, times, weights = self._weights_in
        room = max(load, NO_DRIFT) * self.scale
        whole = bisect_right(times, math.floor(room)) - 1
        weight = Fraction(weights[whole])
        if whole < len(order):
            task = order[whole]
            weight += Fraction(room - times[whole]) * self.weight_units[task] / self.units[task]
        return weight / self.scale

    def corner(
        self, drift: Fraction, raised: Container[Task], lowered: Container[Task] | None = None
    ) -> Times:
        """Return the times with some raised, and some or all others lowered, by the full drift."""
        step, stretch = drift.as_integer_ratio()
        up, down = step * self.rises, step * self.falls
        units = {task: unit * stretch for task, unit in self.units.items()}
        for task, weight in self.weight_units.items():
            if task in raised:
                units[task] += up * weight
            elif lowered is None or task in lowered:
                unit = units[task] - down * weight
                units[task] = unit if unit > 0 else 0
        return Times(units, self.scale * stretch)

    def greatest_gain(self, slopes: Slopes, drift: Fraction) -> Fraction:
        """Return the most that ``sum(slopes * times)`` can grow within a drift."""
        gain: Fraction | int = 0
        for task in self._helpful(slopes):
            slope, move = slopes[task], drift.numerator * self.weight_units[task]
            gain += (
                slope * move
                if slope > 0
                else -slope * min(move, self.units[task] * drift.denominator)
            )
        return Fraction(gain, self.scale * drift.denominator)

    def drift_to_gain(self, amount: Fraction, slopes: Slopes, *, strictly: bool) -> Drift:
        """Return the infimum of the drifts at which ``sum(slopes * times)`` can grow by `amount`.

        With `strictly`, it must grow by more. The gain is concave and piecewise linear in the
        drift, with a kink wherever a falling time reaches zero.
        """
        numerator, stretch = amount.as_integer_ratio()
        if numerator < 0 or (numerator == 0 and not strictly):
            return NO_DRIFT
        missing: Fraction | int = numerator * self.scale
        weights, units = self.weight_units, self.units
        rate: Fraction | int = 0
        falling = []
        for task in self._helpful(slopes):
            if (slope := slopes[task]) < 0:
                slope = -slope
                falling.append(task)
            rate += stretch * slope * weights[task]
        for task in falling and sorted(falling, key=self._zero_rank.__getitem__):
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
        return Fraction(self.scaled_speed(slopes), self.scale)

    def scaled_speed(self, slopes: Slopes) -> Fraction | int:
        """Return `speed` times `scale`. That is an int as a rule, so it is fast."""
        weights = self.weight_units
        speed: Fraction | int = 0
        for task, slope in slopes.items():
            if task in weights:
                speed += (slope if slope > 0 else -slope) * weights[task]
        return speed

    def distance(self, times: Times) -> Drift:
        """Return the least drift whose ball holds the given times."""
        most, per = 0, 1
        for task, unit in times.units.items():
            if move := abs(unit * self.scale - self.units[task] * times.scale):
                if not (weight := self.weight_units.get(task, 0)):
                    return math.inf
                if move * per > most * weight:
                    most, per = move, weight
        return Fraction(most, per * times.scale)

    def clip(self, times: Times, drift: Fraction) -> Times:
        """Return the point of the ball that is nearest to the given times."""
        clipped = {}
        for task, nominal in self.centre.items():
            reach = drift * self.weight(task)
            clipped[task] = min(max(times[task], nominal - reach), nominal + reach)
        return Times.of(clipped)

    def _helpful(self, slopes: Slopes) -> list[Task]:
        """Return the tasks that may move the way that their slope favours."""
        moving = [task for task in slopes if task in self.weight_units]
        if self.rises and self.falls:
            return moving
        return [task for task in moving if (slopes[task] > 0) == self.rises]

    def _rescaled(self, times: Times) -> dict[Task, int]:
        stretch = self.scale // times.scale
        return {task: unit * stretch for task, unit in times.units.items()}

    def _with_weights(self, weight_units: dict[Task, int]) -> "DriftBall":
        ball = copy.copy(self)
        ball.weight_units, ball.uncertain_stations = weight_units, ()
        for cached in ("box", "total_weight", "scaled_total_weight", "_weights_in", "_zero_rank"):
            vars(ball).pop(cached, None)
        return ball

    @cached_property
    def _weights_in(self) -> tuple[list[Task], list[int], list[int]]:
        """The tasks with most weight for their time first, and the running sums of both."""
        order = list(self._zero_rank)
        times, weights = (map(each.__getitem__, order) for each in (self.units, self.weight_units))
        return order, [0, *accumulate(times)], [0, *accumulate(weights)]

    @cached_property
    def _zero_rank(self) -> dict[Task, int]:
        """The order in which falling times reach zero."""
        weights, units = self.weight_units, self.units
        if len(set(weights.values())) == 1:
            order = sorted(weights, key=units.__getitem__)
        elif all(units[task] == weight for task, weight in weights.items()):
            order = list(weights)
        else:
            order = sorted(weights, key=lambda task: Fraction(units[task], weights[task]))
        return {task: rank for rank, task in enumerate(order)}
