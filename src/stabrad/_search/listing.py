"""Enumerations for a plugin's ``balances()`` that keep the time limit, also behind a filter."""

from collections.abc import Iterable, Iterator
from itertools import permutations
from typing import TypeVar

from stabrad._model.budget import poll
from stabrad._model.tasks import Balance, refilled

_Item = TypeVar("_Item")


def timed(items: Iterable[_Item]) -> Iterator[_Item]:
    """Yield the items, and stop with an exception once the time limit has passed.

    Put it around a loop's source where a filter may let nothing through for long, as in
    ``filter(is_valid, timed(permutations(tasks)))``. Let the exception pass.
    """
    for item in items:
        poll()
        yield item


def orders(stations: Balance) -> Iterator[Balance]:
    """Yield the same stations with their tasks in every order. It keeps the time limit.

    It is lazy, which `itertools.product` is not: that lists all the orders of each station first.
    """
    current = list(stations)
    places = [k for k, tasks in enumerate(stations) if len(tasks) > 1]
    turns = {k: permutations(stations[k]) for k in places}
    for turn in turns.values():
        next(turn)
    while True:
        poll()
        yield tuple(current)
        for k in reversed(places):
            if (order := next(turns[k], None)) is not None:
                current[k] = refilled(stations[k], order)
                break
            turns[k], current[k] = permutations(stations[k]), stations[k]
            next(turns[k])
        else:
            return
