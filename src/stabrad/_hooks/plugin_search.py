"""Calls a plugin's search, but only with goals that it was written for, and checks its answers.

Where it is not declared to understand the objective, its "none" is also tested against balances
that are known to exist.
"""

from collections import deque
from collections.abc import Callable
from fractions import Fraction

import attrs

from stabrad._hooks.problem import Problem
from stabrad._hooks.protocols import Goal, StationTest
from stabrad._model.budget import Budget, OutOfSteps, polling, with_steps
from stabrad._model.numbers import exact
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._tuning import Checks

_PACKER_WORDS = ("max_load", "max_stations")
_BARELY = Fraction(1, 10**6)


class TooClose(OutOfSteps):
    """A search that rounds the times cannot decide this question."""


class PluginSearch:
    """The search of one problem. What it returns may break the line's rules.

    Parameters
    ----------
    by_model
        The search that is made of the plugin's ``model_at``, if it has none of its own.

    Attributes
    ----------
    fits
        Whether it understands the objective. If not, it can only be asked for any balance.
    factors
        For scaled terms, the factors that its balances have, if it says.
    """

    def __init__(
        self, problem: Problem, by_model: Callable[[Goal, Budget], object] | None = None
    ) -> None:
        self._problem, self._declared = problem, problem.declared
        declared = problem.declared
        self._search, written = declared.search or by_model, declared.search or declared.model_at
        # A search that expects one time for each task cannot use the objective's several.
        self._knows_times = not problem.timing.owners or declared.assignment_has_several_times
        with problem.guard:
            goal = self._goal(problem.times, Fraction(1))
            asked = {word for word in _PACKER_WORDS if getattr(goal, word) is not None}
            is_spelt_out = self._knows_times and bool(asked) and asked <= set(declared.goal_fields)
            is_spelt_out &= declared.search is not None
            is_own = not is_spelt_out and declared.was_written_for_objective(written)
            factors = declared.load_factors if is_own and declared.search else ()
            self.factors = [exact(factor, "a load factor") for factor in factors]
        self.fits = is_spelt_out or is_own
        self._knows_times |= is_own
        self.takes_station_test = self.fits and bool(declared.search and declared.search_stations)
        self._is_doubted = not (is_spelt_out and declared.goal_is_exact)
        self._known: deque[Balance] = deque(maxlen=Checks.known_balances)
        if problem.instance.balance is not None:
            self._known.append(problem.instance.balance)
        self._probed: set[Fraction] = set()
        self._probes_left = Checks.probes_when_drifted

    def find(
        self,
        times: Times,
        below: Fraction | None,
        budget: Budget,
        accept: StationTest | None = None,
        factor: Fraction | None = None,
    ) -> Balance | None:
        """Return a balance that is feasible at `times` and beats `below`, if there is one."""
        balance = self._ask(times, below, budget, accept, factor)
        if self._is_doubted and balance is not None:
            self._known.appendleft(balance)
        elif self._is_doubted and below is not None and accept is None and factor is None:
            self._cross_examine(times, below, budget)
        return balance

    def _goal(self, times: Times, below: Fraction | None) -> Goal:
        if below is None:
            return Goal(times=times if self._knows_times else self._problem.instance.times)
        goal = self._declared.goal
        return goal(times, below) if goal else Goal(times=times, below=below)

    def _ask(
        self,
        times: Times,
        below: Fraction | None,
        budget: Budget,
        accept: StationTest | None = None,
        factor: Fraction | None = None,
    ) -> Balance | None:
        problem = self._problem
        with problem.guard, polling(budget.spend):
            goal = self._goal(times, below)
            if factor is not None:
                goal = attrs.evolve(goal, factor=factor)
            search, search_stations = self._search, self._declared.search_stations
            assert search is not None
            if accept is None or search_stations is None:
                found = search(goal, budget)
            else:
                found = search_stations(goal, accept, budget)
        if found is None:
            return None
        balance = problem.adopt(found)
        if problem.broken_limit(balance, times) is not None:
            raise problem.fault("its search returned a balance that breaks a limit")
        if below is not None and problem.value(balance, times) >= below:
            raise problem.fault(f"its search returned a balance that does not beat {below}")
        return balance

    def _cross_examine(self, times: Times, below: Fraction, budget: Budget) -> None:
        """Test a "none" with a question whose answer is known to be yes.

        That shows up a search that has another objective in mind.
        """
        problem = self._problem
        feasible = (each for each in self._known if problem.broken_limit(each, times) is None)
        value = min((problem.value(each, times) for each in feasible), default=None)
        if value is None:
            return
        if value >= below:
            is_nominal = times.scale == problem.times.scale and times.units == problem.times.units
            # A solver takes as long to find a known balance again as it took the first time.
            is_free = is_nominal and self._declared.search is not None
            if value in self._probed or not (is_free or self._probes_left):
                return
            self._probed.add(value)
            self._probes_left -= not is_free
            below = value + (abs(value) or 1) * _BARELY
            try:
                if self._ask(times, below, with_steps(budget, Checks.steps_per_probe)) is not None:
                    return
            except OutOfSteps:
                return
        raise problem.fault(
            f"its search finds none below {below}, but a balance of objective {value} exists; "
            "if it was written for another objective, it cannot serve this one"
        )
