"""Answers "is there a balance that beats this at these times?" by the best means at hand."""

from collections.abc import Iterator
from fractions import Fraction

from stabrad._engine.clock import Clock
from stabrad._hooks.admissible import Admissible
from stabrad._hooks.problem import Problem
from stabrad._hooks.protocols import StationTest
from stabrad._model.budget import Budget, OutOfTime, pulsing
from stabrad._model.errors import PluginError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._model.times import Times
from stabrad._results.results import Settings

STEPS_PER_BALANCE = 2_000


class Finder:
    """The plugin's search, and what takes over where its answer breaks a rule.

    A search that knows no rules looks through more balances than exist, so its "none" is a proof
    all the same. A restricted set of balances is always enumerated.

    Parameters
    ----------
    search
        False leaves the plugin's search alone, for a second opinion.
    """

    def __init__(self, problem: Problem, *, search: bool = True) -> None:
        self.problem = problem
        self._search = problem.search if search and not problem.is_restricted else None
        self.has_search = self._search is not None and self._search.fits

    @property
    def can_find(self) -> bool:
        """Whether `find` has anything better than enumeration."""
        return self.has_search

    @property
    def takes_station_test(self) -> bool:
        """Whether `find` may be given a test for stations."""
        return self._search is not None and self._search.takes_station_test

    def find(
        self,
        times: Times,
        below: Fraction | None,
        budget: Budget,
        accept: StationTest | None = None,
    ) -> Balance | None:
        """Return a balance that is feasible at `times` and beats `below`, or None if none does.

        `accept`, which needs `takes_station_test`, must also pass each of its stations.
        """
        if below is not None and below <= 0:
            return None
        if self._search is not None and (self.has_search or below is None):
            balance = self._search.find(times, below, budget, accept)
            if balance is None or self.problem.obeys(balance):
                return balance
        passing = self._enumerated(times, below, budget)
        return next((b for b in passing if accept is None or all(map(accept, b))), None)

    def settings(self, relative: bool = False, notes: tuple[str, ...] = ()) -> Settings:
        """Return what every result records of its question, with further notes."""
        problem, instance = self.problem, self.problem.instance
        if relative and instance.weights is not None:
            notes = ("Relative drift replaces the tasks' weights.", *notes)
        return Settings(
            problem=problem.name,
            notes=problem.notes + notes,
            stations=instance.stations,
            cycle_time=instance.cycle_time,
            manual=instance.manual,
            weights=instance.weights,
            extras=instance.extras,
            admissible=problem.admissible,
            rules=instance.rules,
            solver=None,
        )

    def _enumerated(
        self, times: Times, below: Fraction | None, budget: Budget
    ) -> Iterator[Balance]:
        problem = self.problem
        for balance in problem.balances(lambda: budget.spend(STEPS_PER_BALANCE)):
            is_better = below is None or problem.value(balance, times) < below
            if is_better and problem.broken_limit(balance, times) is None:
                yield problem.adopt(balance)


def bind(
    instance: Instance,
    name: str,
    balance: BalanceLike | None,
    admissible: Admissible | None,
    clock: Clock,
) -> Finder:
    """Return the finder for a user's arguments. The instance's balance is not yet checked."""
    try:
        with pulsing(clock.with_grace().check):
            return Finder(Problem(with_balance(instance, balance), name, admissible))
    except OutOfTime:
        raise PluginError(
            f"the plugin {name} used up the time limit in its hook, listing balances; "
            "its balances() should yield them one by one"
        ) from None
