"""The best balance of all, however many moves it takes, found with a bounded effort."""

import math
from contextlib import suppress
from fractions import Fraction

from stabrad._analyses.rebalancing.demands import Demands
from stabrad._analyses.rebalancing.frontier import Frontier, Point, Rank
from stabrad._engine.clock import Clock
from stabrad._engine.finder import Finder
from stabrad._engine.optimum import Optimum
from stabrad._model.budget import OutOfSteps, OutOfTime
from stabrad._model.numbers import simplest_between
from stabrad._model.tasks import Balance, aligned

_BISECTIONS = 12
_MOST_QUESTIONS = 60
_MOST_TOO_HARD = 2


class Summit:
    """Offers the frontier the best that the plugin's search finds.

    Attributes
    ----------
    is_hopeless
        Whether it is proved that no balance at all is feasible.
    """

    def __init__(self, finder: Finder, frontier: Frontier, demands: Demands) -> None:
        self._finder, self._frontier, self._demands = finder, frontier, demands
        self._proved: Rank | None = None
        self.is_hopeless = False

    def is_reached(self, point: Point | None) -> bool:
        """Tell whether it is proved that no balance is better than a point."""
        if point is None:
            return self.is_hopeless
        is_least = point.objective <= self._demands.floor
        return point.rank == self._proved or (is_least and point.margin in (None, math.inf))

    def climb(self, clock: Clock, steps: int) -> None:
        """Work until the clock runs out, or questions take more than `steps`."""
        with suppress(OutOfTime):
            self._least_objective(clock, steps)
            if self._frontier.points and self._demands.capacity is not None:
                self._largest_margin(clock, steps)

    def _least_objective(self, clock: Clock, steps: int) -> None:
        finder, times = self._finder, self._frontier.ball.centre
        optimum = Optimum(finder, times, clock.muted(), floor=self._demands.floor)
        try:
            if self._frontier.points:
                optimum.keep(self._frontier.points[-1].balance)
            elif finder.can_find:
                # Left to itself, an optimum would put no limit on this first question.
                if (first := finder.find(times, None, clock.budget(steps))) is None:
                    self.is_hopeless = True
                    return
                optimum.keep(first)
            optimum.close(steps)
            self.is_hopeless = optimum.status == "infeasible"
        except OutOfSteps:
            pass
        finally:
            self._demands.floor = optimum.lower
            if optimum.balance is not None:
                self._enter(optimum.balance)

    def _largest_margin(self, clock: Clock, steps: int) -> None:
        """Ask for balances that still fit with every manual task raised."""
        frontier, demands, ball = self._frontier, self._demands, self._frontier.ball
        if frontier.problem.term_shape != "constant" or not ball.weight_units:
            return
        capacity = demands.capacity or Fraction(0)
        high = min((capacity - ball.centre[t]) / ball.weight(t) for t in ball.weight_units)
        too_hard = 0
        for number in range(_MOST_QUESTIONS):
            top = frontier.points[-1]
            if not isinstance(top.margin, Fraction) or too_hard > _MOST_TOO_HARD:
                return
            low = drift = demands.next_margin(top.margin)
            if number < _BISECTIONS and low < high:
                drift = simplest_between((3 * low + 2 * high) / 5, (2 * low + 3 * high) / 5)
            below = demands.just_above(top.objective)
            try:
                found = self._finder.find(demands.raised(drift), below, clock.budget(steps))
            except OutOfSteps:
                high, too_hard = drift, too_hard + 1 + _MOST_TOO_HARD * (drift == low)
                continue
            if found is not None:
                self._enter(found)
            elif drift == low:
                self._proved = top.rank if top.objective <= demands.floor else None
                return
            else:
                high = drift

    def _enter(self, balance: Balance) -> None:
        frontier, start = self._frontier, self._frontier.start
        frontier.keep(balance)
        if not frontier.problem.ordered:
            frontier.offer(aligned(balance, (*start.balance, start.new)))
