"""The balances of a problem: checks those that come from a user or a plugin, and lists them all.

`Problem` adds to a `Definition` the line's rules, a restriction to admissible balances, and the
check that a plugin depends on no order that it has not declared.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from random import Random
from typing import Any

from stabrad._hooks.admissible import Admissible, Filtered, Listed
from stabrad._hooks.definition import Definition
from stabrad._hooks.error_guard import PluginErrorGuard
from stabrad._hooks.registry import find_hooks
from stabrad._hooks.symmetry import SymmetryCheck
from stabrad._model.balances import arrangements
from stabrad._model.budget import polled, polling
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import head_count, within_max_crew
from stabrad._model.rules import breaches
from stabrad._model.tasks import Balance, written
from stabrad._tuning import Checks


def sample_extras(name: str, instance: Instance, rng: Random) -> dict[str, Any]:
    """Return the extras that a plugin wants on a generated instance."""
    hooks = find_hooks(name)
    with PluginErrorGuard(name):
        return dict(hooks.stabrad_sample_extras(instance=instance, rng=rng) or {})


class Problem(Definition):
    """One instance under one problem, perhaps restricted to some admissible balances."""

    def __init__(self, instance: Instance, name: str, admissible: Admissible | None = None) -> None:
        super().__init__(instance, name)
        self._symmetry = SymmetryCheck(self)
        self._adopted: Balance | None = None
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

    def admits(self, balance: Balance) -> bool:
        """Tell whether a balance of the plugin's obeys the rules and is admissible."""
        return self.obeys(balance) and self._is_on_the_list(balance)

    def check(self, balance: Balance) -> None:
        """Raise `InputError` unless these stations are a balance, and obey the rules."""
        self._check_with_plugin(balance)
        rules = self.instance.rules
        for breach in breaches(rules, balance, self.instance.station_names) if rules else ():
            raise InputError(f"the balance breaks a rule: {breach}")
        if self._objective_may_bar:
            self.leading_terms(balance, self.times)
        self._symmetry.examine(balance)

    def adopt(self, stations: object) -> Balance:
        """Return a balance that the plugin made, checked and tidy. It may break the rules."""
        if self._adopted is not None and stations is self._adopted:
            return self._adopted
        try:
            balance = within_max_crew(self.roster.partition(stations), self.instance.max_crew)
            self._check_with_plugin(balance)
        except InputError as error:
            raise self.fault(f"it made a balance that is not valid: {error}") from None
        counts = self.declared.station_counts
        if counts is not None and len(self.in_full(balance)) not in counts:
            raise self.fault(f"its station_counts leave out its balance {written(balance)}")
        heads = self.declared.head_counts if self.instance.max_crew > 1 else None
        if heads is not None and head_count(balance) not in heads:
            raise self.fault(f"its head_counts leave out its balance {written(balance)}")
        self._adopted = self._symmetry.tidy(balance)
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
        if len(self.instance.times) <= Checks.spot_check_tasks:
            for balance in islice(self._all_balances(tick), Checks.spot_check_balances):
                if not self.is_barred(balance):
                    self.leading_terms(balance, self.times)
                    self.limits(balance)

    def _is_on_the_list(self, balance: Balance) -> bool:
        return self._restriction is None or self._restriction.admits(balance)

    def _all_balances(self, tick: Callable[[], None]) -> Iterator[Balance]:
        is_arranged = self.ordered and self.declared.lists_one_order
        with self.guard:
            with polling(tick):
                listed = iter(self.declared.balances())
            for number, balance in enumerate(polled(listed, tick)):
                if number < Checks.spot_check_balances or number % Checks.spot_check_balances == 0:
                    self._symmetry.examine(balance)
                yield from arrangements(balance) if is_arranged else [balance]
