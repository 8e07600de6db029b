"""Makes balances from balances: reorders, pads, splits and merges stations, and moves tasks.

A balance is a tuple of stations, each a tuple of tasks. A station that moves, or gains or loses
tasks, keeps its crew or other option. One that is made by merging or halving has none.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, permutations, product

from stabrad._model.tasks import Balance, Option, Station, Task, crew_of, option_of, refilled


def homes(balance: Balance, first: int = 0) -> dict[Task, int]:
    """Return the number of each task's station, counted from `first`."""
    return {task: number for number, station in enumerate(balance, first) for task in station}


def identity(balance: Balance, ordered: bool, order_matters: bool = False) -> object:
    """Return a key that is equal for two ways of writing one balance."""
    key: Callable[[Iterable[Task]], object] = tuple if order_matters else frozenset
    if ordered:
        return tuple((key(station), option_of(station)) for station in balance)
    return frozenset((key(station), option_of(station)) for station in balance if station)


def arrangements(balance: Balance) -> Iterator[Balance]:
    """Yield the same stations in every order."""
    busy = [station for station in balance if station]
    for places in permutations(range(len(balance)), len(busy)):
        placed = dict(zip(places, busy, strict=True))
        yield tuple(placed.get(place, ()) for place in range(len(balance)))


def aligned(balance: Balance, model: Balance) -> Balance:
    """Return interchangeable stations in an order that leaves many tasks where `model` has them."""
    home = homes(model)
    overlaps = Counter((k, home[task]) for k, station in enumerate(balance) for task in station)
    placed: dict[int, int] = {}
    used: set[int] = set()
    for (k, place), _ in overlaps.most_common():
        if k not in used and place not in placed and place < len(balance):
            placed[place] = k
            used.add(k)
    spare = (k for k in range(len(balance)) if k not in used)
    return tuple(balance[placed[p] if p in placed else next(spare)] for p in range(len(balance)))


def with_idle(balance: Balance, count: int) -> Balance:
    """Return a balance with idle stations added at its end, up to `count` in all."""
    return (*balance, *[()] * (count - len(balance)))


def merged(balance: Balance, start: int, stop: int) -> Balance:
    """Return a balance in which the stations from `start` up to `stop` have become one."""
    return (*balance[:start], tuple(chain(*balance[start:stop])), *balance[stop:])


def halved(balance: Balance, extra: int) -> Balance:
    """Return a balance with `extra` more stations, made by halving those of most tasks."""
    stations = list(balance)
    for _ in range(extra):
        k = max(range(len(stations)), key=lambda index: len(stations[index]))
        half = len(stations[k]) // 2
        stations[k : k + 1] = stations[k][:half], stations[k][half:]
    return tuple(stations)


def moved(balance: Balance, task: Task, station: int, place: int) -> Balance:
    """Return a balance with one task taken out, and put back at a place in a station."""
    rest = [refilled(s, (t for t in s if t != task)) if task in s else s for s in balance]
    rest[station] = refilled(rest[station], (*rest[station][:place], task, *rest[station][place:]))
    return tuple(rest)


def shifts_and_swaps(balance: Balance) -> Iterator[Balance]:
    """Yield the balances that move one task to another station, then those that swap two."""

    def exchange(one: int, other: int, going: Task, coming: tuple[Task, ...]) -> Balance:
        stations = list(balance)
        for k, leaving, joining in [(one, (going,), coming), (other, coming, (going,))]:
            staying = (task for task in balance[k] if task not in leaving)
            stations[k] = refilled(balance[k], (*staying, *joining))
        return tuple(stations)

    for one, other in permutations(range(len(balance)), 2):
        for task in balance[one]:
            yield exchange(one, other, task, ())
    for one, other in permutations(range(len(balance)), 2):
        for task in balance[one] if one < other else ():
            for partner in balance[other]:
                yield exchange(one, other, task, (partner,))


def option_changes(balance: Balance, options: Iterable[Option]) -> Iterator[Balance]:
    """Yield the balances that give one station another option, then those that move one person."""

    def changed(taken: dict[int, Option]) -> Balance:
        return tuple(Station(s, taken[k]) if k in taken else s for k, s in enumerate(balance))

    for option, (k, station) in product(options, enumerate(balance)):
        if option != option_of(station):
            yield changed({k: option})
    for k, other in permutations(range(len(balance)), 2):
        if crew_of(balance[k]) > 1:
            yield changed({k: crew_of(balance[k]) - 1, other: crew_of(balance[other]) + 1})


def adjacent_swaps(balance: Balance) -> Iterator[Balance]:
    """Yield the balances in which two neighbours in one station have changed places."""
    for station, tasks in enumerate(balance):
        for place, task in enumerate(tasks[1:]):
            yield moved(balance, task, station, place)


def insertions(balance: Balance) -> Iterator[Balance]:
    """Yield the balances that put one task in another place, in its own station or another."""
    for one, tasks in enumerate(balance):
        for start, task in enumerate(tasks):
            for other, others in enumerate(balance):
                for end in range(len(others) + (other != one)):
                    if (other, end) != (one, start):
                        yield moved(balance, task, other, end)
