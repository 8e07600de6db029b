"""A plugin bound to an instance. Whatever it returns is checked before the engine sees it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice
from random import Random
from types import TracebackType
from typing import Any, cast, get_args

from stabrad._hooks.admissible import Admissible, Filtered, Listed
from stabrad._hooks.protocols import Assignment, Goal, LimitShape, Objective, StationTest, TermShape
from stabrad._hooks.registry import find_hooks
from stabrad._model.affine import Affine, is_sum, largest_value, scaled_value
from stabrad._model.ball import Ball
from stabrad._model.budget import Budget, OutOfSteps, OutOfTime
from stabrad._model.errors import InputError, PluginError, StabradError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Roster
from stabrad._model.times import Times
from stabrad._results.results import settings_of

# Where one point of the ball is the worst against all rivals; docs/method.md has the proof.
_RAY_SHAPES = {("loads", "none"), ("constant", "none"), ("constant", "capacity")}

_SPOT_CHECK_TASKS = 8
_SPOT_CHECK_BALANCES = 64


class _Blame:
    """Turns a crash inside a plugin into an error that names the plugin."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, _: TracebackType | None) -> None:
        ours = StabradError | OutOfTime | OutOfSteps
        if isinstance(error, Exception) and not isinstance(error, ours):
            reason = f"{type(error).__name__}: {error}"
            raise PluginError(f"the plugin {self._name} failed: {reason}") from error


def sample_extras(name: str, instance: Instance, rng: Random) -> dict[str, Any]:
    """Return the extras that a plugin wants on a generated instance."""
    hooks = find_hooks(name)
    with _Blame(name):
        return dict(hooks.stabrad_sample_extras(instance=instance, rng=rng) or {})


class Problem:
    """The balances of one instance under one problem, with their terms and limits."""

    def __init__(self, instance: Instance, name: str, admissible: Admissible | None = None) -> None:
        self.instance = instance
        self.name = name
        self.roster = Roster(instance.times)
        self._blame = _Blame(name)
        self._capacity: Fraction | int | None = None
        # A balance is asked about several times in a row.
        self._adopted: Balance | None = None
        self._terms: tuple[Balance | None, list[Affine]] = None, []
        self._limits: tuple[Balance | None, list[Affine]] = None, []
        hooks = find_hooks(name)
        with self._blame:
            self._assignment: Assignment = hooks.stabrad_assignment(instance=instance)
            self._objective: Objective = hooks.stabrad_objective(instance=instance)
            self._require(self._assignment, "stabrad_assignment", "check", "balances")
            self._require(self._objective, "stabrad_objective", "terms")
            self.limit_shape = self._declared(
                self._assignment, Assignment, "limit_shape", LimitShape
            )
            self.term_shape = self._declared(self._objective, Objective, "term_shape", TermShape)
            self.ball = self._declared(self._objective, Objective, "ball", Ball)
            self.ordered = bool(getattr(self._assignment, "ordered", True))
            notes = getattr(self._assignment, "notes", ())
            self.notes = (notes,) if isinstance(notes, str) else tuple(map(str, notes))
        self._search: Callable[[Goal, Budget], Balance | None] | None = getattr(
            self._assignment, "search", None
        )
        self._restriction: Listed | Filtered | None = None
        if callable(admissible):
            self._restriction = Filtered(admissible, self.roster, self.ordered)
        elif admissible is not None:
            self._restriction = Listed(admissible, self.roster, self.check, self.ordered)
        if instance.balance is not None and not self.admits(instance.balance):
            self.notes += ("The given balance is not admissible itself; only its rivals are.",)

    @property
    def is_restricted(self) -> bool:
        """Whether only some of the plugin's balances are admissible."""
        return self._restriction is not None

    @property
    def is_listed(self) -> bool:
        """Whether the admissible balances are given one by one."""
        return isinstance(self._restriction, Listed)

    @property
    def has_search(self) -> bool:
        """Whether `search` may be called. A plugin's search knows of no restriction."""
        return self._search is not None and not self.is_restricted

    @property
    def has_station_search(self) -> bool:
        """Whether `search` may be given a test for stations."""
        return self.has_search and hasattr(self._assignment, "search_stations")

    @property
    def has_rays(self) -> bool:
        """Whether the declared shapes let each term be decided along one ray."""
        return (self.term_shape, self.limit_shape) in _RAY_SHAPES

    def settings(self, relative: bool = False) -> dict[str, Any]:
        """Return the fields that every result of this problem shares."""
        replaced = relative and self.instance.weights is not None
        return {
            "problem": self.name,
            "notes": self.notes + ("Relative drift replaces the tasks' weights.",) * replaced,
            "admissible": self._restriction and self._restriction.record,
            **settings_of(self.instance),
        }

    def admits(self, balance: Balance) -> bool:
        """Tell whether a balance of the plugin's is admissible."""
        return self._restriction is None or self._restriction.admits(balance)

    def check(self, balance: Balance) -> None:
        """Raise `InputError` unless the plugin takes these stations for a balance."""
        with self._blame:
            verdict: object = self._assignment.check(balance)
        if verdict is not None:
            raise self.fault("its check returned a value; it must raise InputError to refuse")

    def adopt(self, stations: object) -> Balance:
        """Return a balance that the plugin made, checked, its tasks in the instance's order."""
        if self._adopted is not None and stations is self._adopted:
            return self._adopted
        try:
            balance = self.roster.partition(stations)
            self.check(balance)
        except InputError as error:
            raise self.fault(f"it made a balance that is not valid: {error}") from None
        self._adopted = self.roster.tidy(balance)
        return self._adopted

    def balances(self, tick: Callable[[], None]) -> Iterator[Balance]:
        """Yield every admissible balance, calling `tick`, which may raise, between any two.

        To save time, only those passed to `adopt` are checked.
        """
        balances = self._all_balances()
        for balance in self._restriction.among(balances, tick) if self._restriction else balances:
            yield balance
            tick()

    def _all_balances(self) -> Iterator[Balance]:
        with self._blame:
            yield from self._assignment.balances()

    def spot_check(self) -> None:
        """Check the declared shapes on some balances that a search may never return.

        On longer lines the first balances of an enumeration are all alike, and show nothing.
        """
        if len(self.instance.times) <= _SPOT_CHECK_TASKS:
            for balance in islice(self._all_balances(), _SPOT_CHECK_BALANCES):
                self.terms(balance)
                self.limits(balance)

    def terms(self, balance: Balance) -> list[Affine]:
        """Return the functions whose maximum is the objective."""
        if balance is self._terms[0]:
            return self._terms[1]
        with self._blame:
            terms = self._affine(self._objective.terms(balance), "term")
        if not terms:
            raise self.fault("it gave a balance no terms")
        for term in terms:
            if (self.term_shape == "loads" and (term.constant or not is_sum(term))) or (
                self.term_shape == "constant" and term.coefficients
            ):
                raise self._contradiction("term_shape", self.term_shape, term)
        self._terms = _frozen(balance), terms
        return terms

    def limits(self, balance: Balance) -> list[Affine]:
        """Return the functions that are at most 0 where the balance is feasible."""
        if balance is self._limits[0]:
            return self._limits[1]
        with self._blame:
            stated = self._assignment.limits(balance) if hasattr(self._assignment, "limits") else ()
            limits = self._affine(stated, "limit")
        if self.limit_shape == "capacity" and not limits:
            raise self.fault("it declares limit_shape = 'capacity', but gave a balance no limits")
        for limit in limits if self.limit_shape != "affine" else ():
            if self._capacity is None:
                self._capacity = -limit.constant
            if self.limit_shape == "none" or not is_sum(limit) or limit.constant != -self._capacity:
                raise self._contradiction("limit_shape", self.limit_shape, limit)
        self._limits = _frozen(balance), limits
        return limits

    def value(self, balance: Balance, times: Times) -> Fraction:
        """Return the objective."""
        value = largest_value(self.terms(balance), times)
        if value < 0:
            raise self.fault(f"it gave a balance the negative objective {value}")
        return value

    def broken_limit(self, balance: Balance, times: Times) -> Affine | None:
        """Return the limit that is broken by most, or None if the balance is feasible."""
        worst = max(self.limits(balance), key=lambda each: scaled_value(each, times), default=None)
        return worst if worst is not None and scaled_value(worst, times) > 0 else None

    def search(
        self,
        times: Times,
        below: Fraction | None,
        budget: Budget,
        accept: StationTest | None = None,
    ) -> Balance | None:
        """Return a balance that is feasible at `times` and beats `below`, if there is one.

        `accept`, which needs `has_station_search`, must also pass each of its stations.
        """
        assert self._search is not None
        if below is not None and below <= 0:
            return None
        with self._blame:
            if below is not None and hasattr(self._objective, "goal"):
                goal = self._objective.goal(times, below)
            else:
                goal = Goal(times=times, below=below)
            if accept is None:
                found = self._search(goal, budget)
            else:
                found = cast("Any", self._assignment).search_stations(goal, accept, budget)
        if found is None:
            return None
        balance = self.adopt(found)
        if self.broken_limit(balance, times) is not None:
            raise self.fault("its search returned a balance that breaks a limit")
        if below is not None and self.value(balance, times) >= below:
            raise self.fault(f"its search returned a balance that does not beat {below}")
        return balance

    def fault(self, what: str) -> PluginError:
        """Return the error for a breach of the plugin contract."""
        return PluginError(f"the plugin {self.name} is at fault: {what}")

    def _require(self, provided: object, hook: str, *methods: str) -> None:
        for method in methods:
            if not callable(getattr(provided, method, None)):
                raise self.fault(f"what its {hook} returned has no method {method}")

    def _declared(self, provided: object, protocol: type, name: str, choices: Any) -> Any:
        value = getattr(provided, name, getattr(protocol, name))
        if value not in get_args(choices):
            raise self.fault(f"its {name} is {excerpt(value)}, not one of {get_args(choices)}")
        return value

    def _affine(self, given: Any, kind: str) -> list[Affine]:
        functions = list(given)
        for function in functions:
            if not isinstance(function, Affine):
                raise self.fault(f"its {kind} {excerpt(function)} is not an Affine")
            if not function.coefficients.keys() <= self.roster.position.keys():
                raise self.fault(f"its {kind} {excerpt(function, 120)} names an unknown task")
        return functions

    def _contradiction(self, name: str, shape: str, function: Affine) -> PluginError:
        return self.fault(f"it declares {name} = {shape!r}, but gave {excerpt(function, 120)}")


def _frozen(balance: Balance) -> Balance | None:
    """Return a balance only if it cannot change; an enumeration might reuse one list."""
    return balance if type(balance) is tuple else None
