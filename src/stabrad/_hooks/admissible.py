"""Restricts the balances that compete to those in a list, or to those that a function accepts."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from stabrad._model.balances import arrangements
from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_ADMISSIBLE
from stabrad._model.tasks import Balance, BalanceLike, Roster, listed

Admissible: TypeAlias = Iterable[BalanceLike] | Callable[[Balance], object]

PREDICATE = "predicate"
"""What a result records in place of a function."""


class Listed:
    """The balances of a list, each checked by the plugin."""

    def __init__(
        self,
        given: object,
        roster: Roster,
        check: Callable[[Balance], None],
        key: Callable[[Balance], object],
    ) -> None:
        balances = []
        for number, stations in enumerate(listed(given, "admissible", MAX_ADMISSIBLE), 1):
            try:
                balances.append(roster.partition(stations))
                check(balances[-1])
            except InputError as error:
                raise InputError(f"admissible balance {number}: {error}") from None
        self.record = tuple(balances)
        self._key = key
        self._identities = set(map(key, balances))

    def admits(self, balance: Balance) -> bool:
        """Tell whether a balance is in the list."""
        return self._key(balance) in self._identities

    def among(self, balances: Iterator[Balance], tick: Callable[[], None]) -> Iterator[Balance]:
        """Yield the list, without touching the plugin's enumeration."""
        return iter(self.record)


class Filtered:
    """The balances that a function accepts."""

    record = PREDICATE

    def __init__(
        self, accept: Callable[[Balance], object], tidy: Callable[[Balance], Balance], ordered: bool
    ) -> None:
        self._accept, self._tidy, self._ordered = accept, tidy, ordered

    def admits(self, balance: Balance) -> bool:
        """Tell whether the function accepts a balance."""
        return bool(self._accept(self._tidy(balance)))

    def among(self, balances: Iterator[Balance], tick: Callable[[], None]) -> Iterator[Balance]:
        """Yield those of the plugin's balances that are accepted, calling `tick` for the others."""
        for balance in balances:
            # The function may care for an order of the stations that the plugin does not.
            for arranged in [balance] if self._ordered else arrangements(balance):
                if self.admits(arranged):
                    yield arranged
                    break
                tick()
