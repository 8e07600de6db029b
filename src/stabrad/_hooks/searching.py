"""A plugin's search, asked only what it was written to answer."""

from collections import deque
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

import attrs

from stabrad._hooks.pairing import Pairing, declared
from stabrad._hooks.protocols import Goal, StationTest
from stabrad._model.budget import Budget, OutOfSteps, pulsing, with_steps
from stabrad._model.numbers import exact
from stabrad._model.tasks import Balance
from stabrad._model.times import Times

if TYPE_CHECKING:
    from stabrad._hooks.problem import Problem

_PACKER_WORDS = ("max_load", "max_stations")
_MOST_KNOWN = 4
_PROBES_WHEN_DRIFTED = 2
_STEPS_PER_PROBE = 2_000_000
_BARELY = Fraction(1, 10**6)


class Search:
    """The search of one problem. What it returns may break the line's rules.

    Attributes
    ----------
    fits
        Whether it understands the objective. If not, it can only be asked for any balance.
    factors
        For scaled terms, the factors that its balances have, if it says.
    """

    def __init__(self, problem: "Problem", pairing: Pairing) -> None:
        self._problem = problem
        self._assignment, self._objective = cast("Any", pairing.assignment), pairing.objective
        # A search that expects one time for each task cannot use the objective's several.
        self._knows_times = not problem.timing.owners or hasattr(self._assignment, "several_times")
        goal = self._goal(problem.times, Fraction(1))
        asked = {word for word in _PACKER_WORDS if getattr(goal, word) is not None}
        heard = declared(self._assignment, "goal_fields", "search") or ()
        is_spelt_out = self._knows_times and bool(asked) and asked <= set(heard)
        is_own = not is_spelt_out and pairing.was_written_for_objective("search")
        self.fits = is_spelt_out or is_own
        self._knows_times |= is_own
        self.takes_station_test = self.fits and hasattr(self._assignment, "search_stations")
        factors = declared(self._assignment, "load_factors", "search") if is_own else None
        self.factors = [exact(factor, "a load factor") for factor in factors or ()]
        self._is_doubted = not (is_spelt_out and declared(self._objective, "goal", "terms"))
        self._known: deque[Balance] = deque(maxlen=_MOST_KNOWN)
        if problem.instance.balance is not None:
            self._known.append(problem.instance.balance)
        self._probed: set[Fraction] = set()
        self._probes_left = _PROBES_WHEN_DRIFTED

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
        if hasattr(self._objective, "goal"):
            return self._objective.goal(times, below)
        return Goal(times=times, below=below)

    def _ask(
        self,
        times: Times,
        below: Fraction | None,
        budget: Budget,
        accept: StationTest | None = None,
        factor: Fraction | None = None,
    ) -> Balance | None:
        problem = self._problem
        with problem.blame, pulsing(budget.spend):
            goal = self._goal(times, below)
            if factor is not None:
                goal = attrs.evolve(goal, factor=factor)
            if accept is None:
                found = self._assignment.search(goal, budget)
            else:
                found = self._assignment.search_stations(goal, accept, budget)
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
            if value in self._probed or not (is_nominal or self._probes_left):
                return
            self._probed.add(value)
            self._probes_left -= not is_nominal
            below = value + (value or 1) * _BARELY
            try:
                if self._ask(times, below, with_steps(budget, _STEPS_PER_PROBE)) is not None:
                    return
            except OutOfSteps:
                return
        raise problem.fault(
            f"its search finds none below {below}, but a balance of objective {value} exists; "
            "if it was written for another objective, it cannot serve this one"
        )
