"""A problem as its plugin defines it: which stations are a balance, and what a balance costs.

Every term and limit is checked against its declared shape before the engine sees it.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cached_property

from stabrad._hooks.declarations import Declarations
from stabrad._hooks.error_guard import PluginErrorGuard
from stabrad._hooks.shapes import Shapes
from stabrad._hooks.slots import Slot, SlotModel, SlotSum
from stabrad._model.affine import Affine, excess, largest_value, scaled_value
from stabrad._model.balances import identity, with_idle
from stabrad._model.errors import InputError, PluginError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import options_key
from stabrad._model.lines.paces import has_paces
from stabrad._model.rules import breaches
from stabrad._model.tasks import Balance, Roster, name_some, option_of
from stabrad._model.times import Times

# For these shapes of terms and limits, one point of the ball is the worst against all rivals.
_RAY_SHAPES = {("loads", "none"), ("constant", "none"), ("constant", "capacity")}


class Definition:
    """The terms and limits of the balances of one instance, under one problem.

    Attributes
    ----------
    declared
        All that the plugin declares.
    timing, times
        The uncertain times, and their nominal values. Terms and limits are functions of these,
        which are the instance's own unless the plugin gives a task several.
    ordered
        False if the stations are interchangeable.
    order_matters
        Whether the order of the tasks within a station is part of a balance.
    has_lazy_terms
        Whether the terms are too many to list, so that `terms` is for small instances only.
    never_below
        A function of the times that no balance's objective is below. As a rule it is 0.
    """

    def __init__(self, instance: Instance, name: str) -> None:
        self.instance, self.name = instance, name
        self.roster = Roster(instance.times)
        self.guard = PluginErrorGuard(name)
        self.fault: Callable[[str], PluginError] = self.guard.fault
        # A balance is asked about several times in a row, so the last answers are kept.
        self._terms: tuple[Balance | None, list[Affine]] = None, []
        self._limits: tuple[Balance | None, list[Affine]] = None, []
        self._value: tuple[Balance | None, Times | None, Fraction] = None, None, Fraction(0)
        with self.guard:
            self.declared = declared = Declarations(instance, name, self.guard)
            # Uncertain stations tell interchangeable ones apart, as pins do.
            self.ordered = declared.ordered or bool(instance.uncertain_stations)
        self.shapes = Shapes(declared, self.guard)
        [self.never_below] = self.shapes.affine([declared.never_below], "never_below")
        self.timing, self.times = declared.timing, declared.timing.times
        self.term_shape, self.limit_shape = declared.term_shape, declared.limit_shape
        self.notes, self.order_matters = declared.notes, declared.order_matters
        self.has_lazy_terms = declared.has_lazy_terms

    @property
    def has_rays(self) -> bool:
        """Whether the declared shapes let each term be decided along one ray."""
        return (self.term_shape, self.limit_shape) in _RAY_SHAPES

    def identity(self, balance: Balance) -> object:
        """Return a key that is equal for two ways of writing one balance."""
        return identity(balance, self.ordered, self.order_matters)

    def tidy(self, balance: Balance) -> Balance:
        """Return a balance with its tasks in the instance's order, unless their order matters."""
        return balance if self.order_matters else self.roster.tidy(balance)

    @property
    def has_paces(self) -> bool:
        """Whether the line has crews or products, so that a station's pace is not its load."""
        return has_paces(self.instance)

    @property
    def largest_divisor(self) -> int:
        """The most by which a pace divides a time, for the crew and for its share of a mix."""
        return self.instance.max_crew * self.timing.share_denominator

    def in_full(self, balance: Balance) -> Balance:
        """Return a balance with the idle stations at its end that it leaves out, if any.

        Both forms are one balance, and an objective that counts stations must see the full one.
        """
        if len(balance) >= (self.instance.stations or 0) or len(balance) >= self._fewest_stations:
            return balance
        full = with_idle(balance, self._fewest_stations)
        return full if self.accepts(full) else balance

    def obeys(self, balance: Balance) -> bool:
        """Tell whether a balance breaks none of the line's rules, and `is_barred` is false."""
        rules = self.instance.rules
        return not (rules and any(breaches(rules, balance))) and not self.is_barred(balance)

    def is_barred(self, balance: Balance) -> bool:
        """Tell whether another plugin's objective says that some task cannot go where it is."""
        if not self._objective_may_bar:
            return False
        try:
            self.leading_terms(balance, self.times)
        except InputError:
            if not self.has_lazy_terms and not self._has_barred_task(balance):
                raise
            return True
        return False

    def accepts(self, balance: Balance) -> bool:
        """Tell whether the plugin takes these stations for a balance, whatever the rules say."""
        try:
            self._check_with_plugin(balance)
        except InputError:
            return False
        return True

    def terms(self, balance: Balance) -> list[Affine]:
        """Return the functions whose maximum is the objective."""
        if balance is not self._terms[0]:
            with self.guard:
                terms = self.shapes.terms(self.declared.terms(self.in_full(balance)))
            self._terms = _frozen(balance), terms
        return self._terms[1]

    def leading_terms(self, balance: Balance, times: Times) -> list[Affine]:
        """Return terms whose maximum at some times is the objective: all, or if lazy just one."""
        if not self.has_lazy_terms:
            return self.terms(balance)
        assert self.declared.longest_term is not None
        with self.guard:
            return self.shapes.terms([self.declared.longest_term(self.in_full(balance), times)])

    def longest_term(self, balance: Balance, times: Times) -> Affine:
        """Return a term whose value at some times is the objective."""
        return max(self.leading_terms(balance, times), key=lambda term: scaled_value(term, times))

    def terms_from(self, balance: Balance, times: Times, least: Fraction) -> Iterator[Affine]:
        """Yield, lazily, the terms that are at least so long at some times."""
        lazily, full = self.declared.terms_above, self.in_full(balance)
        with self.guard:
            terms: Iterable[Affine]
            if self.has_lazy_terms and lazily is not None:
                above = lazily(full, times, least - Fraction(1, 2 * times.scale))
                terms = (self.shapes.terms([term])[0] for term in above)
            else:
                terms = self.terms(balance)
            yield from (term for term in terms if excess(term, times, least) >= 0)

    def limits(self, balance: Balance) -> list[Affine]:
        """Return the functions that are at most 0 where the balance is feasible."""
        if balance is not self._limits[0]:
            with self.guard:
                stated = self.declared.limits(balance) if self.declared.limits else ()
                self._limits = _frozen(balance), self.shapes.limits(stated)
        return self._limits[1]

    def value(self, balance: Balance, times: Times) -> Fraction:
        """Return the objective."""
        if balance is not self._value[0] or times is not self._value[1]:
            value = largest_value(self.leading_terms(balance, times), times)
            if value < (least := self.least_value(times)):
                raise self.fault(
                    f"it gave a balance the objective {value}, but its never_below is {least}; "
                    "an objective that can be negative must set never_below to a lower bound"
                )
            self._value = _frozen(balance), times, value
        return self._value[2]

    def least_value(self, times: Times) -> Fraction | int:
        """Return the declared lower bound on the objective of every balance."""
        least = self.never_below
        return least.at(times) if least.coefficients else least.constant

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
            # A product may skip some of a station's tasks.
            if self.instance.products and tasks and tasks.issubset(station):
                return number
        return None

    @cached_property
    def _objective_may_bar(self) -> bool:
        declared = self.declared
        may_refuse = bool(declared.slot_terms) or self.has_lazy_terms
        return may_refuse and not declared.was_written_for_objective(declared.check)

    def _has_barred_task(self, balance: Balance) -> bool:
        """Tell whether the objective's slot terms give some task no value in its station."""
        assert self.declared.slot_terms is not None
        with self.guard:
            sums = self.declared.slot_terms(SlotModel(len(balance), lambda model, x: None))
            return any(
                each.adds(task, Slot(k)) is None
                for each in sums or ()
                if isinstance(each, SlotSum)
                for k, tasks in enumerate(balance)
                for task in (tasks if each.station in (None, k) else ())
            )

    @cached_property
    def _fewest_stations(self) -> int:
        """The fewest stations of a balance, as declared or as listed with idle ones; else 0."""
        if self.declared.station_counts is not None:
            return min(self.declared.station_counts, default=0)
        with self.guard:
            first = (
                next(iter(self.declared.balances()), ()) if self.declared.lists_one_order else ()
            )
        return 0 if all(first) else len(first)

    def _check_with_plugin(self, balance: Balance) -> None:
        options = self.declared.station_options
        for number, station in enumerate(balance, 1) if options or options_key(balance) else ():
            if station and option_of(station) not in (options or (1,)):
                raise InputError(
                    f"station {number} of the balance takes {excerpt(option_of(station))}, but "
                    f"the options of {self.name} are: {name_some(options) or 'none'}"
                )
        with self.guard:
            verdict: object = self.declared.check(balance)
        if verdict is not None:
            raise self.fault("its check returned a value; it must raise InputError to refuse")


def _frozen(balance: Balance) -> Balance | None:
    """Return a balance only if it cannot change; an enumeration might reuse one list."""
    return balance if type(balance) is tuple else None
