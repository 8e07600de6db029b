"""Finds the unrestricted optimum, which is the best balance with any number of moves.

The effort is bounded. Once a step is as good, no larger number of moves needs to be searched.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from stabrad._analyses.rebalancing.improvements import Improvements
from stabrad._analyses.rebalancing.pareto_front import ParetoFront, Point, Rank
from stabrad._analyses.stablest.by_packing import ByPacking
from stabrad._analyses.stablest.pool import Candidate, CandidatePool
from stabrad._engine.clock import Clock
from stabrad._engine.methods import Methods
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import DecisionOracle
from stabrad._model.balances import aligned
from stabrad._model.budget import OutOfSteps, OutOfTime
from stabrad._model.tasks import Balance


class _MarginPool(CandidatePool):
    """Candidates against which no rival can win. Each is passed to `on_entry`."""

    on_entry: Callable[[Balance], None]

    def enter(self, balance: Balance) -> Candidate:
        self.on_entry(balance)
        candidate = super().enter(balance)
        candidate.ledger.no_rival_below(math.inf)
        return candidate


class UnrestrictedOptimum:
    """Offers the Pareto front the best that the plugin's search finds.

    Attributes
    ----------
    is_hopeless
        Whether it is proved that no balance at all is feasible.
    """

    def __init__(
        self, oracle: DecisionOracle, front: ParetoFront, improvements: Improvements
    ) -> None:
        self._oracle, self._front, self._improvements = oracle, front, improvements
        self._proved: Rank | None = None
        self.is_hopeless = False

    def is_reached(self, point: Point | None) -> bool:
        """Tell whether it is proved that no balance is better than a point."""
        if point is None:
            return self.is_hopeless
        is_least = point.objective <= self._improvements.floor
        return point.rank == self._proved or (is_least and point.margin in (None, math.inf))

    def improve(self, clock: Clock, steps: int) -> None:
        """Work until the clock runs out, or questions take more than `steps`."""
        with suppress(OutOfTime):
            self._least_objective(clock, steps)
            if self._front.points and self._improvements.capacity is not None:
                self._largest_margin(clock, steps)

    def _least_objective(self, clock: Clock, steps: int) -> None:
        oracle, times = self._oracle, self._front.ball.centre
        optimum = Optimum(oracle, times, clock.muted(), floor=self._improvements.floor)
        try:
            if self._front.points:
                optimum.keep(self._front.points[-1].balance)
            elif oracle.can_find:
                # Left to itself, an optimum would put no limit on this first question.
                if (first := oracle.find(times, None, clock.budget(steps))) is None:
                    self.is_hopeless = True
                    return
                optimum.keep(first)
            optimum.close(steps)
            self.is_hopeless = optimum.status == "infeasible"
        except OutOfSteps:
            pass
        finally:
            self._improvements.floor = optimum.lower
            if optimum.balance is not None:
                self._enter(optimum.balance)

    def _largest_margin(self, clock: Clock, steps: int) -> None:
        """Run one round of the most-stable search, among balances of the best objective."""
        front, floor = self._front, self._improvements.floor
        top = front.points[-1]
        if front.problem.term_shape != "constant" or not isinstance(top.margin, Fraction):
            return
        is_plain = front.ball.has_highest
        if not is_plain and Methods(self._oracle).for_most_stable(False) != "packing":
            return
        # With all that it could gain as the tolerance no rival wins, so a radius is a takt margin.
        optimum = floor, top.objective
        tolerance = top.objective - Fraction(front.problem.least_value(front.ball.centre))
        pool = _MarginPool(self._oracle, front.ball, optimum, tolerance, False, clock.muted())
        pool.cap, pool.on_entry = top.objective, self._enter
        pool.enter(top.balance)
        ByPacking(pool).run([steps])
        if pool.is_closed and pool.better is None and top.objective <= floor:
            self._proved = top.objective, -pool.lower

    def _enter(self, balance: Balance) -> None:
        front, start = self._front, self._front.start
        front.keep(balance)
        if not front.problem.ordered:
            front.offer(aligned(balance, (*start.balance, start.new)))
