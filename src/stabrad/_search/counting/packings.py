"""The packings of a straight line on a given number of stations, in the user's ids and numbers.

It scales the times to whole numbers, merges the tasks that go together, and passes the question to
the kernel's counter or to the fallback.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from fractions import Fraction
from typing import Protocol

from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task
from stabrad._search.backend import memory_for_states, why_no_kernel
from stabrad._search.bundles import Bundles
from stabrad._search.counting.fallback import FallbackCounter
from stabrad._search.counting.instance import CountingInstance
from stabrad._search.counting.kernel import KernelCounter
from stabrad._tuning import Packing


class Counter(Protocol):
    """A depth-first search over the sets of remaining tasks, which remembers the count of each."""

    def run(self, steps: int, /) -> bool:
        """Work on for about so many steps, and tell whether the search has ended.

        It raises `MemoryError` if even its path does not fit the memory cap.
        """

    def counts(self) -> tuple[int, int]:
        """Return the numbers of packings, and of stable ones, that are proved so far."""

    def packing(self) -> list[list[int]]:
        """Return the packing at which a listing has paused, or an empty list."""


class LinePackings:
    """All ways to fill a line's stations within a capacity, under its arcs and rules.

    No station is empty. A station is *full* if its load is the capacity. None sets no capacity.
    """

    def __init__(self, instance: Instance, capacity: Fraction | None) -> None:
        self._bundles = bundles = Bundles(instance.order, instance.precedence, instance.rules)
        units = bundles.totals(instance.times)
        divisor = math.gcd(*units) or 1
        self._times = [unit // divisor for unit in units]
        total = sum(self._times)
        room = total + 1 if capacity is None else capacity * instance.times.scale / divisor
        # The searches need a positive capacity, and one of 0 has only times of 0 under it.
        self._capacity = max(1, min(math.floor(room), total))
        self._full = int(room) if room == int(room) and room <= total else None

    def counter(
        self, stations: int, drifting: Collection[Task], safe: Iterable[Collection[Task]]
    ) -> Counter | None:
        """Return a search that counts the packings, or None if plainly there are none.

        A packing is stable if the `drifting` tasks of each full station are one of the `safe` sets.
        """
        bundles = self._bundles
        own = [frozenset(filter(drifting.__contains__, bundles.named([k]))) for k in self._numbers]
        loads = []
        for tasks in map(frozenset, safe):
            load = [k for k in self._numbers if own[k] & tasks]
            if all(own[k] <= tasks for k in load):
                loads.append(load)
        return self._start(stations, [k for k in self._numbers if own[k]], loads, is_listing=False)

    def listed(self, stations: int, tick: Callable[[], None]) -> Iterator[Balance]:
        """Yield each packing once, calling `tick`, which may raise, now and then."""
        if (search := self._start(stations, [], [], is_listing=True)) is None:
            return
        while not search.run(Packing.steps_between_checks):
            if packing := search.packing():
                yield tuple(map(self._bundles.named, packing))
            tick()

    @property
    def _numbers(self) -> range:
        return range(self._bundles.count)

    def _start(
        self, stations: int, drifting: list[int], safe: list[list[int]], *, is_listing: bool
    ) -> Counter | None:
        bundles, times, capacity = self._bundles, self._times, self._capacity
        if (rules := bundles.rules) is not None:
            pins = tuple((k, tuple(s for s in own if s <= stations)) for k, own in rules.pins)
            rules = rules._replace(pins=pins)
        if (
            bundles.is_contradictory
            or not 1 <= stations <= len(times)
            or max(times) > capacity
            or sum(times) > stations * capacity
            or (rules is not None and not all(own for _, own in rules.pins))
        ):
            return None
        instance = CountingInstance(
            times, bundles.arcs(), capacity, stations, rules, self._full, drifting, safe, is_listing
        )
        kind = FallbackCounter if why_no_kernel() else KernelCounter
        return kind(instance, memory_for_states())
