"""The optimum of a problem at given times."""

import math
from fractions import Fraction

from stabrad._engine.bracket import LAST_STEPS, narrow, rounds
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.gap import NO_GAP, Gap
from stabrad._engine.neighbours import LONG_ENUMERATION, descent
from stabrad._hooks.admissible import Admissible
from stabrad._hooks.problem import Problem
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Drift, Number, simplest_between
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._results.results import SolveResult, Status

_STEPS_PER_BALANCE = 2_000


def solve(
    instance: Instance,
    problem: str,
    time_limit: Number | None = None,
    *,
    admissible: Admissible | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> SolveResult:
    """Find an optimal balance.

    Parameters
    ----------
    instance
        The line, or the jobs.
    problem
        The name of an installed plugin; ``stabrad plugins`` lists them.
    time_limit
        Seconds after which the best balance so far is returned, with a proved lower bound.
    admissible
        A list of balances, or a function that accepts some. Only those compete.
    gap
        Stop once the bounds differ by no more than this. ``"1%"`` is a share of the upper one.
    threads
        How many the search may run. They change no exact answer, and no balance.
    progress
        Called with a `Progress` whenever the bounds move.

    Raises
    ------
    Interrupted
        On Ctrl-C, with the result so far.
    """
    clock = Clock(time_limit, progress, gap, threads)
    bound = Problem(with_balance(instance, None), problem, admissible)
    optimum = Optimum(bound, instance.times, clock)

    def answer() -> SolveResult:
        settings = bound.settings()
        settings["notes"] += clock.gap.notes(optimum.lower, optimum.upper)
        return SolveResult(
            **settings,
            status=optimum.status,
            objective=optimum.value,
            lower=optimum.lower,
            upper=optimum.upper,
            balance=optimum.balance,
        )

    return conclude(lambda: optimum.close(gap=clock.gap), answer)


class Optimum:
    """Bounds on the least objective, with the best balance found. It is a `Bracket`."""

    def __init__(
        self, problem: Problem, times: Times, clock: Clock, stage: str = "objective"
    ) -> None:
        self._problem = problem
        self._times = times
        self._clock = clock
        self._stage = stage
        self._best: tuple[Fraction, Balance] | None = None
        self.lower: Drift = Fraction(0)
        # Objective values are likely to be multiples of this. No bound relies on it.
        self._grain = {
            "loads": Fraction(math.gcd(*times.units.values()), times.scale),
            "constant": Fraction(1),
        }.get(problem.term_shape)

    @property
    def value(self) -> Fraction | None:
        """The objective of `balance`."""
        return self._best[0] if self._best else None

    @property
    def balance(self) -> Balance | None:
        """The best feasible balance found."""
        return self._best[1] if self._best else None

    @property
    def upper(self) -> Drift:
        """The objective of `balance`, or infinity while there is none."""
        return self._best[0] if self._best else math.inf

    @property
    def status(self) -> Status:
        """Whether the optimum is proved, or that there is no feasible balance."""
        if self.lower < self.upper:
            return "bounded"
        return "exact" if self._best else "infeasible"

    def offer(self, balance: Balance) -> None:
        """Keep a checked, feasible balance if it is the best so far."""
        value = self._problem.value(balance, self._times)
        if value < self.lower:
            raise self._problem.fault(f"its search missed a balance of objective {value}")
        if value < self.upper:
            self._best = value, balance
            self._report()

    def close(self, most_steps: float = math.inf, gap: Gap = NO_GAP) -> None:
        """Work until the bounds are within the gap, or one question has taken `most_steps`."""
        if not self._problem.has_search:
            self._enumerate(most_steps)
            return
        if self._best is None:
            self._settle(self._problem.search(self._times, None, self._clock.budget()), math.inf)
        for number, steps in enumerate(rounds(most_steps)):
            narrow(_Within(self, gap), steps, bisect=number == 0)
            if gap.is_met(self.lower, self.upper):
                narrow(self, LAST_STEPS, bisect=False)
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
        self._settle(self._problem.search(self._times, Fraction(point), budget), point)

    def _settle(self, found: Balance | None, below: Drift) -> None:
        if found is None:
            self.lower = below
            self._report()
        else:
            self.offer(found)

    def _enumerate(self, most_steps: float) -> None:
        problem, times, tick = self._problem, self._times, self._clock.check
        for number, balance in enumerate(problem.balances(tick)):
            better = problem.value(balance, times) < self.upper
            if better and problem.broken_limit(balance, times) is None:
                self.offer(problem.adopt(balance))
            if number * _STEPS_PER_BALANCE > most_steps:
                return
            # The first balances of a long enumeration are all alike, and seldom good.
            if number == LONG_ENUMERATION and self.balance and not problem.is_listed:
                for improved in descent(problem, self.balance, times, tick):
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
