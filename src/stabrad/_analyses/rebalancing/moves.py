"""Counts the moves between two balances, matching their stations where the numbers differ."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, combinations, zip_longest
from typing import TypeAlias

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_STATIONS, MAX_TASKS
from stabrad._model.tasks import Balance, Option, Roster, Task, crew_of, listed, option_of, refilled
from stabrad._results.rebalance import Move, Transfer

Matching: TypeAlias = tuple[int | None, ...]
"""For each station of a new balance, the index of the old one that it continues, if any."""


class Start:
    """The balance in use. It may lack tasks, and need not be one of the problem's.

    Attributes
    ----------
    pins
        For some tasks, the indices of the only stations in use that they may be at. Unlike the
        pins of a line, these follow their stations when others close or open.
    """

    def __init__(
        self, stations: object, roster: Roster, pins: Mapping[Task, Iterable[int]] | None = None
    ) -> None:
        self.pins = {task: {k - 1 for k in numbers} for task, numbers in (pins or {}).items()}
        self.home: dict[Task, int] = {}
        balance = []
        for index, station in enumerate(listed(stations, "the balance", MAX_STATIONS)):
            where = f"station {index + 1} of the balance"
            tasks = tuple(roster.find(task, where) for task in listed(station, where, MAX_TASKS))
            for task in tasks:
                if task in self.home:
                    raise InputError(
                        f"the balance has task {task} twice: "
                        f"in stations {self.home[task] + 1} and {index + 1}"
                    )
                self.home[task] = index
            balance.append(refilled(station, tasks))
        if not self.home:
            raise InputError("the balance in use has no tasks; to start afresh, use solve")
        self.balance: Balance = tuple(balance)
        self.new = tuple(task for task in roster.position if task not in self.home)

    def match(self, balance: Balance) -> tuple[int, Matching]:
        """Return the fewest moves that give a balance, and the matching that has them.

        If no matching obeys the `pins`, the moves are more than there are tasks.
        """
        home, old, new = self.home, len(self.balance), len(balance)
        shared = Counter(
            (home[t], k) for k, tasks in enumerate(balance) for t in tasks if t in home
        )
        # To obey a pin is worth more than to keep every task where it is.
        bonus = len(home) + 1
        for k, tasks in enumerate(balance) if self.pins else ():
            for origin in (origin for task in tasks for origin in self.pins.get(task, ())):
                shared[origin, k] += bonus
        most = len(home) + bonus * len(self.pins)
        if old == new:
            return most - sum(shared[k, k] for k in range(new)), tuple(range(new))
        if new > old:
            shared = Counter({(k, was): count for (was, k), count in shared.items()})
        stay, places = _embed(shared, min(old, new), max(old, new))
        return most - stay, tuple(places) if new < old else _opened(places, new)

    def changes(self, balance: Balance, matching: Matching) -> list[Move]:
        """Return the tasks that move, and the new ones, by the station that they go to."""
        homes = self.home
        return [
            Move(task=task, from_station=homes[task] + 1 if task in homes else None, to_station=k)
            for k, (tasks, origin) in enumerate(zip(balance, matching, strict=True), 1)
            for task in tasks
            if task not in homes or homes[task] != origin
        ]

    def options(self, matching: Matching) -> list[Option | None]:
        """Return what each station of a matching takes now, or None if it is opened."""
        return [None if k is None else option_of(self.balance[k]) for k in matching]

    def transfers(self, balance: Balance, matching: Matching) -> list[Transfer]:
        """Return the fewest changes of people that give a balance its crews, in line order."""
        now = {origin: crew_of(tasks) for origin, tasks in zip(matching, balance, strict=True)}
        leaving = [
            k + 1
            for k, tasks in enumerate(self.balance)
            for _ in range(crew_of(tasks) - now.get(k, 0))
        ]
        joining = [
            k
            for k, (tasks, origin) in enumerate(zip(balance, matching, strict=True), 1)
            for _ in range(
                crew_of(tasks) - (0 if origin is None else crew_of(self.balance[origin]))
            )
        ]
        return [
            Transfer(people=people, from_station=source, to_station=target)
            for (source, target), people in Counter(zip_longest(leaving, joining)).items()
        ]

    def matchings(self, count: int, moves: int, needs: Sequence[int]) -> Iterator[Matching]:
        """Yield each matching of `count` stations that `moves` may suffice for.

        All tasks leave an old station that closes, and at least its need leave one that stays.
        """
        old, moves = len(self.balance), moves - sum(needs)
        if moves < 0:
            return
        if count >= old:
            yield from (_opened(kept, count) for kept in combinations(range(count), old))
            return
        sizes = [len(tasks) - need for tasks, need in zip(self.balance, needs, strict=True)]
        smallest = sorted(range(old), key=sizes.__getitem__)
        totals = [0, *accumulate(sorted(sizes))]
        stack: list[tuple[tuple[int, ...], int]] = [((), moves)]
        while stack:
            ranks, left = stack.pop()
            if not (missing := old - count - len(ranks)):
                closed = {smallest[rank] for rank in ranks}
                yield tuple(index for index in range(old) if index not in closed)
                continue
            for rank in reversed(range(ranks[-1] + 1 if ranks else 0, old - missing + 1)):
                if totals[rank + missing] - totals[rank] <= left:
                    stack.append(((*ranks, rank), left - sizes[smallest[rank]]))


def _opened(places: Sequence[int], count: int) -> Matching:
    origins = {place: index for index, place in enumerate(places)}
    return tuple(map(origins.get, range(count)))


def _embed(shared: Counter[tuple[int, int]], short: int, long: int) -> tuple[int, list[int]]:
    """Match `short` stations in order into `long` ones. `shared` is by (long, short) index.

    Station k can go to k + skip, where the skips never fall. Only pairs that share tasks count,
    so this is a heaviest chain among those, which a Fenwick tree finds in n log n.
    """
    spare = long - short
    pairs = sorted((k, k - place) for place, k in shared if 0 <= place - k <= spare)
    tree: list[tuple[int, int]] = [(0, -1)] * (spare + 2)
    before, best = [], (0, -1)
    # Within one k the skips fall, so that no chain takes two of its pairs.
    for number, (k, back) in enumerate(pairs):
        node, chain = 1 - back, (0, -1)
        while node:
            chain, node = max(chain, tree[node]), node & (node - 1)
        before.append(chain[1])
        node, chain = 1 - back, (chain[0] + shared[k - back, k], number)
        best = max(best, chain)
        while node < len(tree):
            tree[node], node = max(tree[node], chain), node + (node & -node)
    skips, number = {}, best[1]
    while number >= 0:
        skips[pairs[number][0]], number = -pairs[number][1], before[number]
    places, skip = [], 0
    for k in range(short):
        skip = skips.get(k, skip)
        places.append(k + skip)
    return best[0], places
