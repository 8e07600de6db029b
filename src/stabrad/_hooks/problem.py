"""A plugin bound to an instance. Whatever it returns is checked before the engine sees it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice
from random import Random
from typing import Any

from stabrad._hooks.admissible import Admissible, Filtered, Listed, arrangements, identity
from stabrad._hooks.blame import Blame
from stabrad._hooks.pairing import Pairing, declared
from stabrad._hooks.registry import find_hooks
from stabrad._hooks.searching import Search
from stabrad._hooks.shapes import Shapes
from stabrad._hooks.slotting import Slotting, bars_a_task, slottings
from stabrad._hooks.spelling import Spelling
from stabrad._model.affine import Affine, largest_value, scaled_value
from stabrad._model.budget import pulsed, pulsing
from stabrad._model.errors import InputError, PluginError
from stabrad._model.instance import Instance
from stabrad._model.rules import breaches
from stabrad._model.tasks import Balance, Roster
from stabrad._model.times import Times

# Where one point of the ball is the worst against all rivals; the manual has the proof.
_RAY_SHAPES = {("loads", "none"), ("constant", "none"), ("constant", "capacity")}

_SPOT_CHECK_TASKS = 8
_SPOT_CHECK_BALANCES = 64


def sample_extras(name: str, instance: Instance, rng: Random) -> dict[str, Any]:
    """Return the extras that a plugin wants on a generated instance."""
    hooks = find_hooks(name)
    with Blame(name):
        return dict(hooks.stabrad_sample_extras(instance=instance, rng=rng) or {})


class Problem:
    """The balances of one instance under one problem, with their terms and limits.

    Attributes
    ----------
    timing, times
        The uncertain times, and their nominal values. Terms and limits are functions of these,
        which are the instance's own unless the plugin gives a task several.
    ordered
        False if the stations are interchangeable.
    order_matters
        Whether the order of the tasks within a station is part of a balance.
    """

    def __init__(self, instance: Instance, name: str, admissible: Admissible | None = None) -> None:
        self.instance, self.name = instance, name
        self.roster = Roster(instance.times)
        self.blame = Blame(name)
        self.fault: Callable[[str], PluginError] = self.blame.fault
        # A balance is asked about several times in a row.
        self._adopted: Balance | None = None
        self._terms: tuple[Balance | None, list[Affine]] = None, []
        self._limits: tuple[Balance | None, list[Affine]] = None, []
        self._value: tuple[Balance | None, Times | None, Fraction] = None, None, Fraction(0)
        with self.blame:
            self.pairing = pairing = Pairing(instance, name, self.blame)
            self.timing = pairing.timing()
            self.times = self.timing.times
            self.shapes = Shapes(pairing, self.times, self.blame)
            self.ordered = not pairing.lists_one_order or pairing.tells_stations_apart()
            searches = getattr(pairing.assignment, "search", None) is not None
            self.search = Search(self, pairing) if searches else None
        self.term_shape, self.limit_shape = pairing.term_shape, pairing.limit_shape
        self.ball, self.notes = pairing.ball, pairing.notes
        self.order_matters = pairing.order_matters
        self._restriction: Listed | Filtered | None = None
        if callable(admissible):
            self._restriction = Filtered(admissible, self.tidy, self.ordered)
        elif admissible is not None:
            self._restriction = Listed(admissible, self.roster, self.check, self.identity)
        if instance.balance is not None and not self._is_on_the_list(instance.balance):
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
    def admissible(self) -> tuple[Balance, ...] | str | None:
        """What a result records of the restriction."""
        return self._restriction.record if self._restriction else None

    @property
    def has_rays(self) -> bool:
        """Whether the declared shapes let each term be decided along one ray."""
        return (self.term_shape, self.limit_shape) in _RAY_SHAPES

    @cached_property
    def slottings(self) -> list[Slotting]:
        """The slot models, if the plugin has any."""
        return slottings(self)

    def identity(self, balance: Balance) -> object:
        """Return a key that is equal for two ways of writing one balance."""
        return identity(balance, self.ordered, self.order_matters)

    def tidy(self, balance: Balance) -> Balance:
        """Return a balance with its tasks in the instance's order, unless their order matters."""
        return balance if self.order_matters else self.roster.tidy(balance)

    def in_full(self, balance: Balance) -> Balance:
        """Return a balance with the idle stations at its end that it leaves out, if any.

        Where stations are interchangeable, both forms are one balance. An objective that counts
        stations must see the form that the plugin lists.
        """
        if not self.pairing.lists_one_order or len(balance) >= (self.instance.stations or 0):
            return balance
        full = (*balance, *[()] * (self._listed_stations - len(balance)))
        return full if len(full) > len(balance) and self.accepts(full) else balance

    def obeys(self, balance: Balance) -> bool:
        """Tell whether a balance breaks none of the line's rules, and `is_barred` is false."""
        rules = self.instance.rules
        return not (rules and any(breaches(rules, balance))) and not self.is_barred(balance)

    def is_barred(self, balance: Balance) -> bool:
        """Tell whether another plugin's objective says that some task cannot go where it is."""
        if not self._objective_may_bar:
            return False
        try:
            self.terms(balance)
        except InputError:
            if not bars_a_task(self, balance):
                raise
            return True
        return False

    def admits(self, balance: Balance) -> bool:
        """Tell whether a balance of the plugin's obeys the rules and is admissible."""
        return self.obeys(balance) and self._is_on_the_list(balance)

    def accepts(self, balance: Balance) -> bool:
        """Tell whether the plugin takes these stations for a balance, whatever the rules say."""
        try:
            self._check_with_plugin(balance)
        except InputError:
            return False
        return True

    def check(self, balance: Balance) -> None:
        """Raise `InputError` unless these stations are a balance, and obey the rules."""
        self._check_with_plugin(balance)
        for breach in breaches(self.instance.rules, balance) if self.instance.rules else ():
            raise InputError(f"the balance breaks a rule: {breach}")
        if self._objective_may_bar:
            self.terms(balance)
        self._spelling.examine(balance)

    def adopt(self, stations: object) -> Balance:
        """Return a balance that the plugin made, checked and tidy. It may break the rules."""
        if self._adopted is not None and stations is self._adopted:
            return self._adopted
        try:
            balance = self.roster.partition(stations)
            self._check_with_plugin(balance)
        except InputError as error:
            raise self.fault(f"it made a balance that is not valid: {error}") from None
        self._adopted = self._spelling.tidy(balance)
        return self._adopted

    def balances(self, tick: Callable[[], None]) -> Iterator[Balance]:
        """Yield every balance that `admits` does, calling `tick`, which may raise, between any two.

        To save time, only those passed to `adopt` are checked.
        """
        balances = self._all_balances(tick)
        for balance in self._restriction.among(balances, tick) if self._restriction else balances:
            if self.obeys(balance):
                yield balance
            tick()

    def spot_check(self, tick: Callable[[], None]) -> None:
        """Check the declared shapes on some balances that a search may never return.

        On longer lines the first balances of an enumeration are all alike, and show nothing.
        """
        if len(self.instance.times) <= _SPOT_CHECK_TASKS:
            for balance in islice(self._all_balances(tick), _SPOT_CHECK_BALANCES):
                if not self.is_barred(balance):
                    self.terms(balance)
                    self.limits(balance)

    def terms(self, balance: Balance) -> list[Affine]:
        """Return the functions whose maximum is the objective."""
        if balance is not self._terms[0]:
            with self.blame:
                terms = self.shapes.terms(self.pairing.objective.terms(self.in_full(balance)))
            self._terms = _frozen(balance), terms
        return self._terms[1]

    def limits(self, balance: Balance) -> list[Affine]:
        """Return the functions that are at most 0 where the balance is feasible."""
        if balance is not self._limits[0]:
            assignment = self.pairing.assignment
            with self.blame:
                stated = assignment.limits(balance) if hasattr(assignment, "limits") else ()
                self._limits = _frozen(balance), self.shapes.limits(stated)
        return self._limits[1]

    def value(self, balance: Balance, times: Times) -> Fraction:
        """Return the objective."""
        if balance is not self._value[0] or times is not self._value[1]:
            value = largest_value(self.terms(balance), times)
            if value.numerator < 0:
                raise self.fault(f"it gave a balance the negative objective {value}")
            self._value = _frozen(balance), times, value
        return self._value[2]

    def broken_limit(self, balance: Balance, times: Times) -> Affine | None:
        """Return the limit that is broken by most, or None if the balance is feasible."""
        worst = max(self.limits(balance), key=lambda each: scaled_value(each, times), default=None)
        return worst if worst is not None and scaled_value(worst, times) > 0 else None

    def station_of(self, function: Affine, balance: Balance) -> int | None:
        """Return the number of the station whose tasks are those that a function counts."""
        tasks = set(map(self.timing.owner, function.coefficients))
        for number, station in enumerate(balance, 1):
            if station and len(station) == len(tasks) and tasks == set(station):
                return number
        return None

    @cached_property
    def _objective_may_bar(self) -> bool:
        pairing = self.pairing
        has_slots = declared(pairing.objective, "slot_terms", "terms") is not None
        return has_slots and not pairing.was_written_for_objective("check")

    @cached_property
    def _listed_stations(self) -> int:
        """How many stations the plugin's first balance has if some are idle, and otherwise 0."""
        with self.blame:
            first = next(iter(self.pairing.assignment.balances()), ())
        return 0 if all(first) else len(first)

    @cached_property
    def _spelling(self) -> Spelling:
        return Spelling(self)

    def _is_on_the_list(self, balance: Balance) -> bool:
        return self._restriction is None or self._restriction.admits(balance)

    def _check_with_plugin(self, balance: Balance) -> None:
        with self.blame:
            verdict: object = self.pairing.assignment.check(balance)
        if verdict is not None:
            raise self.fault("its check returned a value; it must raise InputError to refuse")

    def _all_balances(self, tick: Callable[[], None]) -> Iterator[Balance]:
        is_arranged = self.ordered and self.pairing.lists_one_order
        with self.blame:
            with pulsing(tick):
                listed = iter(self.pairing.assignment.balances())
            for number, balance in enumerate(pulsed(listed, tick)):
                if number < _SPOT_CHECK_BALANCES or number % _SPOT_CHECK_BALANCES == 0:
                    self._spelling.examine(balance)
                yield from arrangements(balance) if is_arranged else [balance]


def _frozen(balance: Balance) -> Balance | None:
    """Return a balance only if it cannot change; an enumeration might reuse one list."""
    return balance if type(balance) is tuple else None
