"""Finds the optimum of a problem at given times, as a lower bound and an incumbent balance.

The decision oracle is asked for a balance below a bound, by bisection and at the incumbent's own
objective, until the two meet.
"""

import math
from contextlib import suppress
from fractions import Fraction

from stabrad._engine.bracket import narrow, rounds
from stabrad._engine.clock import Clock
from stabrad._engine.gap import NO_GAP, Gap
from stabrad._engine.greedy.proposals import greedy_balances
from stabrad._engine.neighbours import improvements
from stabrad._engine.oracle import DecisionOracle
from stabrad._engine.rule_conflicts import rules_in_conflict
from stabrad._model.budget import OutOfTime
from stabrad._model.numbers import Drift, simplest_between
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._results.results import Status
from stabrad._tuning import Rounds


class Optimum:
    """Bounds on the least objective, with the incumbent balance. It is a `Bracket`."""

    def __init__(
        self,
        oracle: DecisionOracle,
        times: Times,
        clock: Clock,
        stage: str = "objective",
        floor: Drift = -math.inf,
    ) -> None:
        self._oracle = oracle
        self._problem = problem = oracle.problem
        self._times = times
        self._clock = clock
        self._stage = stage
        self._incumbent: tuple[Fraction, Balance] | None = None
        self._lower = max(floor, Fraction(problem.least_value(times)))
        self.notes: tuple[str, ...] = ()
        # Objective values are likely to be multiples of this. No bound relies on it.
        unit = Fraction(math.gcd(*times.units.values()), times.scale * problem.largest_divisor)
        self._grain = {
            "loads": unit,
            "paces": unit,
            "constant": Fraction(1),
        }.get(problem.term_shape)

    @property
    def lower(self) -> Drift:
        """The proved lower bound."""
        return self._lower

    @property
    def value(self) -> Fraction | None:
        """The objective of `balance`."""
        return self._incumbent[0] if self._incumbent else None

    @property
    def balance(self) -> Balance | None:
        """The incumbent: the best feasible balance found."""
        return self._incumbent[1] if self._incumbent else None

    @property
    def upper(self) -> Drift:
        """The objective of `balance`, or infinity while there is none."""
        return self._incumbent[0] if self._incumbent else math.inf

    @property
    def status(self) -> Status:
        """Whether the optimum is proved, or that there is no feasible balance."""
        if self.lower < self.upper:
            return "bounded"
        return "exact" if self._incumbent else "infeasible"

    def offer(self, balance: Balance) -> None:
        """Keep a checked, feasible balance if it is the best so far."""
        self.keep(balance)
        self._report()

    def keep(self, balance: Balance) -> None:
        """Do as `offer` does, and tell no listener."""
        value = self._problem.value(balance, self._times)
        if value < self.lower:
            raise self._problem.fault(
                f"its search or its model missed a balance of objective {value}"
            )
        if value < self.upper:
            self._incumbent = value, balance

    def prefer(self, balance: Balance) -> None:
        """Do as `keep` does, but take this balance where it ties with the best."""
        self.keep(balance)
        if (value := self._problem.value(balance, self._times)) == self.upper:
            self._incumbent = value, balance

    def explain(self, clock: Clock) -> None:
        """If no balance is feasible, note which rules are to blame."""
        if self.status == "infeasible":
            self.notes = rules_in_conflict(self._problem, clock)

    def close(self, most_steps: float = math.inf, gap: Gap = NO_GAP) -> None:
        """Work until the bounds are within the gap, or one question has taken `most_steps`."""
        oracle = self._oracle
        is_by_model = not oracle.has_search and oracle.has_model
        try:
            if is_by_model:
                self._try_greedy()
            if oracle.can_find:
                self._search(most_steps, gap)
            else:
                self._enumerate(most_steps)
        except OutOfTime:
            # Only now, so that an exact answer never depends on them.
            is_too_long = len(self._times) > Rounds.greedy_most_tasks
            if not is_by_model and not (is_too_long and self._incumbent):
                self._try_greedy()
            raise

    def _try_greedy(self) -> None:
        clock, oracle = self._clock.with_grace(), self._oracle
        with suppress(OutOfTime):
            for balance in greedy_balances(oracle, self._times, clock, self.balance):
                self.offer(balance)
        if self.balance is not None and not oracle.has_search and oracle.model is not None:
            oracle.model.know(self.balance)

    def _search(self, most_steps: float, gap: Gap) -> None:
        if self._incumbent is None:
            self._settle(self._oracle.find(self._times, None, self._clock.budget()), math.inf)
        for number, steps in enumerate(rounds(most_steps)):
            narrow(_Within(self, gap), steps, bisect=number == 0)
            if gap.is_met(self.lower, self.upper):
                narrow(self, Rounds.last_steps, bisect=False)
                return

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """See `Bracket.between`."""
        low, high = Fraction(low), Fraction(high)
        if not self._grain:
            return simplest_between((2 * low + high) / 3, (low + 2 * high) / 3)
        point = math.ceil((low + high) / 2 / self._grain) * self._grain
        return point if point < high else None

    def ask(self, point: Drift, steps: int) -> None:
        """Look for a balance whose objective is less than `point`."""
        self._clock.check()
        budget = self._clock.budget(steps)
        self._settle(self._oracle.find(self._times, Fraction(point), budget), point)

    def _settle(self, found: Balance | None, below: Drift) -> None:
        if found is None:
            self._lower = below
            self._report()
        else:
            self.offer(found)

    def _enumerate(self, most_steps: float) -> None:
        problem, times, tick = self._problem, self._times, self._clock.check
        for number, balance in enumerate(problem.balances(tick)):
            better = problem.value(balance, times) < self.upper
            if better and problem.broken_limit(balance, times) is None:
                self.offer(problem.adopt(balance))
            if number * Rounds.steps_per_balance > most_steps:
                return
            # The first balances of a long enumeration are all alike, and seldom good.
            if number == Rounds.long_enumeration and self.balance and not problem.is_listed:
                for improved in improvements(problem, self.balance, times, tick):
                    self.offer(problem.adopt(improved))
        self._settle(None, self.upper)

    def _report(self) -> None:
        self._clock.report(self._stage, self.lower, self.upper)


class _Within:
    """The `Bracket` that is closed once an optimum's bounds are within a gap."""

    def __init__(self, optimum: Optimum, gap: Gap) -> None:
        self._optimum, self._gap = optimum, gap
        self.between, self.ask = optimum.between, optimum.ask

    @property
    def lower(self) -> Drift:
        return self._optimum.lower

    @property
    def upper(self) -> Drift:
        return self._gap.below(self._optimum.upper)
