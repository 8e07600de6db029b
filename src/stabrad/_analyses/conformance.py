"""The checks that a plugin's parts agree with each other, on one small instance."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product

from stabrad._analyses.verification import verify
from stabrad._engine.clock import Clock
from stabrad._engine.finder import Finder
from stabrad._engine.radius import Inquiry
from stabrad._hooks.problem import Problem
from stabrad._hooks.spelling import HiddenOrder
from stabrad._model.ball import DriftBall
from stabrad._model.errors import InputError, StabradError
from stabrad._model.instance import with_balance
from stabrad._model.options import Options
from stabrad._model.tasks import Balance, written
from stabrad._model.times import Times
from stabrad._results.results import RadiusResult

_MOST_BALANCES = 200_000
_FURTHER_BOUNDS = 2


class Disagreement(Exception):
    """Two parts of a plugin contradict each other."""


def first_disagreement(problem: Problem) -> tuple[str, str] | None:
    """Return the name of the first check that fails and what it found, or None."""
    examination = _Examination(problem)
    checks: dict[str, Callable[[], None]] = {
        "enumeration": examination.enumeration,
        "terms": examination.terms,
        "search": examination.search,
        "routes": examination.routes,
    }
    for name, check in checks.items():
        try:
            check()
        except HiddenOrder as error:
            return "terms", str(error)
        except (Disagreement, StabradError) as error:
            return name, str(error)
    return None


class _Examination:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._times = problem.times
        self._balances: list[Balance] = []

    def enumeration(self) -> None:
        """Check that `balances` yields just what `check` accepts."""
        problem = self._problem
        for balance in problem.balances(lambda: None):
            self._balances.append(problem.adopt(balance))
            if len(self._balances) > _MOST_BALANCES:
                raise Disagreement(f"balances() yields more than {_MOST_BALANCES:,}; does it end?")
        known = {problem.identity(balance) for balance in self._balances}
        for candidate in self._all_splits():
            if problem.identity(candidate) not in known and self._accepts(candidate):
                raise Disagreement(f"check() accepts {written(candidate)}, which balances() omits")

    def terms(self) -> None:
        """Check the declared shapes, and that equal balances cost the same."""
        trials = self._trial_times()
        for balance in self._balances:
            variants = [balance]
            if not self._problem.order_matters:
                variants.append(tuple(station[::-1] for station in balance))
            if not self._problem.ordered:
                variants.append(balance[1:] + balance[:1])
            for times in trials:
                if len({self._cost(variant, times) for variant in variants}) > 1:
                    raise Disagreement(
                        f"{written(balance)} has another objective or feasibility when its "
                        f"{'tasks' if self._problem.ordered else 'tasks or stations'} are reordered"
                    )

    def search(self) -> None:
        """Check that `search` finds a balance just where enumeration does."""
        finder = Finder(self._problem)
        if not finder.can_find:
            return
        for times in self._trial_times():
            costs = sorted(
                {Fraction(c) for b in self._balances if (c := self._cost(b, times)) < math.inf}
            )
            barely = [cost + Fraction(1, 10**9) for cost in costs[:1]]
            for below in [None, *barely, *costs[: 1 + _FURTHER_BOUNDS]]:
                exists = bool(costs) and (below is None or costs[0] < below)
                if (finder.find(times, below, Clock(None).budget()) is not None) != exists:
                    raise Disagreement(
                        f"at the times {times!r} and below={below}, search() finds "
                        f"{'none' if exists else 'a balance'}, but enumeration has "
                        f"{f'one of objective {costs[0]}' if exists else 'none'}"
                    )

    def routes(self) -> None:
        """Check that the plugin's route gives the radius that the list of all balances does."""
        problem = self._problem
        for options in Options.read(0, False), Options.read("10%", True):
            own = _radius(problem, options)
            if own.balance is None:
                continue
            given = with_balance(problem.instance, own.balance)
            listed = _radius(Problem(given, problem.name, self._balances), options)
            if (own.status, own.radius) != (listed.status, listed.radius):
                raise Disagreement(
                    f"the {own.route} route gives {written(own.balance)} the radius {own.radius}, "
                    f"but the list of all balances gives {listed.radius or listed.status}"
                )
            if not (verification := verify(problem.instance, own)):
                raise Disagreement(f"verify rejects the radius: {verification.message}")

    def _all_splits(self) -> Iterator[Balance]:
        tasks = self._problem.instance.tasks
        longest = max([len(tasks), *map(len, self._balances)])
        for count in range(1, longest + 1):
            for homes in product(range(count), repeat=len(tasks)):
                yield tuple(
                    tuple(task for task, home in zip(tasks, homes, strict=True) if home == station)
                    for station in range(count)
                )

    def _accepts(self, balance: Balance) -> bool:
        try:
            self._problem.check(balance)
        except InputError:
            return False
        return True

    def _trial_times(self) -> list[Times]:
        ball, manual = DriftBall(self._problem.timing, False), self._problem.timing.manual
        return [
            self._times,
            ball.corner(Fraction(5, 2), manual[::2]),
            ball.corner(Fraction(4, 3), ()),
        ]

    def _cost(self, balance: Balance, times: Times) -> Fraction | float:
        feasible = self._problem.broken_limit(balance, times) is None
        value = self._problem.value(balance, times)
        return value if feasible else math.inf


def _radius(problem: Problem, options: Options) -> RadiusResult:
    inquiry = Inquiry(Finder(problem), options, Clock(None))
    inquiry.work()
    return inquiry.answer()
