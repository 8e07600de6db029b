"""Finds takt margins: the drift that each limit of a balance bears before it breaks.

For a station under a takt c, that is (c - load) / (the weight of its tasks).
"""

import math
from fractions import Fraction

import attrs

from stabrad._hooks.problem import Problem
from stabrad._model.affine import Affine
from stabrad._model.balances import homes
from stabrad._model.ball import DriftBall
from stabrad._model.instance import Instance, with_checked
from stabrad._model.lines.time_names import label_of
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task, crew_of
from stabrad._results.record import Record
from stabrad._results.results import Result, settings_in


@attrs.frozen(kw_only=True)
class StationMargin(Record):
    """One limit of a balance.

    Attributes
    ----------
    station
        The station, counted from 1, or None if the limit is not about just one.
    load, idle
        What the limit counts at the nominal times, and the room that is left. That is negative
        if the limit is broken.
    margin
        The drift beyond which it breaks, or None if it is broken already.
    drivers
        The tasks whose drift uses up the room, the fastest first; of equals, the longest.
    product
        The product that the limit is about, on a line where each must make the pace.
    """

    station: int | None
    load: Fraction
    idle: Fraction
    margin: Drift | None
    drivers: tuple[Task, ...]
    product: str | None = None


@attrs.frozen
class Margins:
    """All limits of a balance, in the plugin's order, and its `crews` if the limits are paces."""

    stations: tuple[StationMargin, ...]
    crews: tuple[int, ...] = ()

    @property
    def over(self) -> list[StationMargin]:
        """Those that are broken at the nominal times."""
        return [each for each in self.stations if each.margin is None]

    @property
    def first(self) -> list[StationMargin]:
        """Those that break at the least drift, if none is broken yet and any can break."""
        least = min((each.margin or 0 for each in self.stations), default=math.inf)
        if self.over or least == math.inf:
            return []
        return sorted((s for s in self.stations if s.margin == least), key=lambda s: s.idle)


def takt_margin(problem: Problem, ball: DriftBall, balance: Balance) -> Drift | None:
    """Return the drift that a feasible balance bears, or None if the problem has no limits."""
    if problem.limit_shape == "none":
        return None
    ball = ball.around(balance)
    return min((_margin(limit, ball) for limit in problem.limits(balance)), default=math.inf)


def margins(problem: Problem, ball: DriftBall, balance: Balance) -> Margins:
    """Return the margin of each limit of a balance, which need not be feasible."""
    numbers = {frozenset(tasks): number for number, tasks in enumerate(balance, 1) if tasks}
    owner, found, ball = problem.timing.owner, [], ball.around(balance)
    # A product may skip some of a station's tasks.
    home = homes(balance) if problem.instance.products else {}
    for limit in problem.limits(balance):
        idle, tasks = -limit.at(ball.centre), frozenset(map(owner, limit.coefficients))
        places = {home[task] + 1 for task in tasks if task in home}
        speeds = {
            key: (ball.scaled_speed({key: factor}), ball.centre.units[key])
            for key, factor in limit.coefficients.items()
            if key in ball.moving
        }
        drivers = sorted(speeds, key=speeds.__getitem__, reverse=True)
        found.append(
            StationMargin(
                station=places.pop() if len(places) == 1 else numbers.get(tasks),
                load=-idle - limit.constant,
                idle=idle,
                margin=None if idle < 0 else _margin(limit, ball),
                drivers=tuple(dict.fromkeys(map(owner, drivers))),
                product=_product_of(problem, limit),
            )
        )
    crews = map(crew_of, balance) if problem.declared.limits_are_paces else ()
    return Margins(tuple(found), tuple(crews))


def problem_of(instance: Instance, result: Result) -> Problem:
    """Return a result's problem, on a line with the sizes and rules that it records."""
    settings = settings_in(result).items()
    recorded = {key: value for key, value in settings if hasattr(instance, key)}
    if hasattr(result, "start"):
        recorded["balance"] = None
    return Problem(with_checked(instance, **recorded), result.problem)


def _product_of(problem: Problem, limit: Affine) -> str | None:
    line = problem.instance
    if not line.products or line.mix:
        return None
    labels = {label_of(key, problem.timing.owner(key)) for key in limit.coefficients}
    return labels.pop() if len(labels) == 1 else None


def _margin(limit: Affine, ball: DriftBall) -> Drift:
    return ball.drift_to_gain(-limit.at(ball.centre), limit.coefficients, strictly=True)
