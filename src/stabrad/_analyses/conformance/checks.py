"""The checks that a plugin's parts agree with each other, on one small instance."""

import math
import traceback
from collections.abc import Collection
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from statistics import median_high
from typing import NamedTuple, Self

from stabrad._analyses.conformance.candidates import candidates
from stabrad._analyses.verification import verify
from stabrad._engine.clock import Clock
from stabrad._engine.oracle import DecisionOracle
from stabrad._engine.radius import RadiusSearch
from stabrad._hooks.problem import Problem
from stabrad._hooks.symmetry import HiddenOrder
from stabrad._model.balances import with_idle
from stabrad._model.ball import DriftBall
from stabrad._model.errors import InputError, PluginError, StabradError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.options import Options
from stabrad._model.tasks import Balance, refilled, written
from stabrad._model.times import Times
from stabrad._results.results import RadiusResult
from stabrad._tuning import Checks

CHECKS = ("enumeration", "terms", "search", "model", "routes")

_OPTIONS = Options.read(0, False), Options.read("10%", True)


class Disagreement(Exception):
    """Two parts of a plugin contradict each other."""


class Failure(NamedTuple):
    """A check that failed, and what it found.

    Attributes
    ----------
    origin
        Where each exception behind it was raised. Unlike the message, it is the same for one
        fault on any instance.
    """

    check: str
    message: str
    origin: tuple[object, ...] = ()
    can_shrink: bool = True

    @classmethod
    def of(cls, check: str, error: BaseException) -> Self:
        """Return the failure that an exception stands for."""
        origin = []
        cause: BaseException | None = error
        while cause is not None:
            places = [
                (frame.f_code, line) for frame, line in traceback.walk_tb(cause.__traceback__)
            ]
            origin.append((type(cause), *places[-1:]))
            cause = cause.__cause__ or cause.__context__
        return cls(check, str(error), tuple(origin))


def first_failure(
    instance: Instance, name: str, checks: Collection[str] = CHECKS
) -> Failure | None:
    """Return the first of some checks that fails, or raise `InputError` if the plugin refuses."""
    try:
        examination = _Examination(Problem(instance, name))
    except PluginError as error:
        return Failure.of("hooks", error)
    # All the others compare with the enumeration.
    for check in (check for check in CHECKS if check in checks or check == "enumeration"):
        try:
            getattr(examination, check)()
        except HiddenOrder as error:
            return Failure.of("terms", error)
        except (Disagreement, StabradError) as error:
            return Failure.of(check, error)
    return None


def unused_members(instance: Instance, name: str) -> tuple[str, ...]:
    """Return a sentence on each member of a plugin that goes unused on an instance."""
    with suppress(StabradError):
        oracle = DecisionOracle(Problem(instance, name))
        _ = oracle.has_search or oracle.has_model  # The model is examined only when wanted.
        return oracle.problem.declared.unused + oracle.unused
    return ()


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
            if len(self._balances) > Checks.most_balances:
                raise Disagreement(
                    f"balances() yields more than {Checks.most_balances:,}; does it end?"
                )
        known = {problem.identity(balance) for balance in self._balances}
        longest = max(map(len, self._balances), default=0)
        for candidate in candidates(problem, self._balances):
            # A check may let idle stations at the end go unwritten.
            spellings = candidate, with_idle(candidate, longest)
            if known.isdisjoint(map(problem.identity, spellings)) and self._accepts(candidate):
                raise Disagreement(f"check() accepts {written(candidate)}, which balances() omits")

    def terms(self) -> None:
        """Check the declared shapes, any lazy terms, and that equal balances cost the same."""
        trials = self._trial_times
        for balance in self._balances:
            variants = [balance]
            if not self._problem.order_matters:
                variants.append(tuple(refilled(station, station[::-1]) for station in balance))
            if not self._problem.ordered:
                variants.append(balance[1:] + balance[:1])
            for times in trials:
                if self._problem.has_lazy_terms:
                    self._compare_lazy_terms(balance, times)
                if len({self._cost(variant, times) for variant in variants}) > 1:
                    raise Disagreement(
                        f"{written(balance)} has another objective or feasibility when its "
                        f"{'tasks' if self._problem.ordered else 'tasks or stations'} are reordered"
                    )

    def search(self) -> None:
        """Check that `search` finds a balance just where enumeration does."""
        if (oracle := DecisionOracle(self._problem, model=False)).can_find:
            self._compare_finds(oracle, "search()", Checks.further_bounds)

    def model(self) -> None:
        """Check that the model gives the optima and the radii that enumeration does."""
        if (oracle := DecisionOracle(self._problem, search=False)).has_model:
            self._compare_finds(oracle, "the model", 0)
            self._compare_radii(oracle)

    def routes(self) -> None:
        """Check that the route without a model gives the radius that a list of all does."""
        self._compare_radii(DecisionOracle(self._problem, model=False))

    def _compare_lazy_terms(self, balance: Balance, times: Times) -> None:
        problem, where = self._problem, f"for {written(balance)} at the times {times!r}"
        values = {term: term.at(times) for term in problem.terms(balance)}
        if values.get(problem.longest_term(balance, times)) != max(values.values()):
            raise Disagreement(f"{where}, longest_term() is not the longest of terms()")
        for least in {min(values.values()), median_high(values.values()), max(values.values())}:
            listed = {term for term, value in values.items() if value >= least}
            if set(problem.terms_from(balance, times, least)) != listed:
                raise Disagreement(
                    f"{where}, terms_above() and terms() differ on the terms of at least {least}"
                )

    def _compare_finds(self, oracle: DecisionOracle, what: str, further: int) -> None:
        for times in self._trial_times:
            costs = sorted(
                {Fraction(c) for b in self._balances if (c := self._cost(b, times)) < math.inf}
            )
            barely = [cost + Fraction(1, 10**9) for cost in costs[:1]]
            anything = [None] * bool(further or not costs)
            for below in [*anything, *barely, *costs[: 1 + further]]:
                exists = bool(costs) and (below is None or costs[0] < below)
                if (oracle.find(times, below, Clock(None).budget()) is not None) != exists:
                    raise Disagreement(
                        f"at the times {times!r} and below={below}, {what} finds "
                        f"{'none' if exists else 'a balance'}, but enumeration has "
                        f"{f'one of objective {costs[0]}' if exists else 'none'}"
                    )

    def _compare_radii(self, oracle: DecisionOracle) -> None:
        problem = self._problem
        # Only a search is quick enough for both options on every line.
        for options in _OPTIONS if oracle.has_search else [_OPTIONS[len(problem.times) % 2]]:
            own = _radius(oracle, options)
            if own.balance is None:
                continue
            if oracle.can_find:
                given = with_balance(problem.instance, own.balance)
                listed = _radius(
                    DecisionOracle(Problem(given, problem.name, self._balances)), options
                )
                if (own.status, own.radius) != (listed.status, listed.radius):
                    raise Disagreement(
                        f"the {own.route} route gives {written(own.balance)} the radius "
                        f"{own.radius}, but the list of all balances gives "
                        f"{listed.status if listed.radius is None else listed.radius}"
                    )
            if not (verification := verify(problem.instance, own)):
                raise Disagreement(f"verify rejects the radius: {verification.message}")

    def _accepts(self, balance: Balance) -> bool:
        try:
            self._problem.check(balance)
        except InputError:
            return False
        return True

    @cached_property
    def _trial_times(self) -> list[Times]:
        ball, manual = DriftBall(self._problem.timing, False), self._problem.timing.manual
        return [
            self._times,
            ball.ray(Fraction(5, 2), manual[::2]),
            ball.lowest(Fraction(4, 3)),
        ]

    def _cost(self, balance: Balance, times: Times) -> Fraction | float:
        feasible = self._problem.broken_limit(balance, times) is None
        value = self._problem.value(balance, times)
        return value if feasible else math.inf


def _radius(oracle: DecisionOracle, options: Options) -> RadiusResult:
    radius_search = RadiusSearch(oracle, options, Clock(None))
    radius_search.work()
    return radius_search.answer()
