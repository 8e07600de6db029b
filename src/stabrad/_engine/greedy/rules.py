"""The greedy rules: longest task first, shortest task first, and filling stations in arc order.

They work in floating point and prove nothing.
"""

import heapq
import math
from bisect import bisect_right, insort
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from stabrad._tuning import Rounds

Loads: TypeAlias = list[list[int]]
Costs: TypeAlias = Sequence[float]
"""What each task takes in one station. It is infinite where the task cannot go there."""


def earliest_finish(costs: Sequence[Costs], tick: Callable[[], None]) -> Loads:
    """Give each task, the longest first, to the station that would finish it first."""
    loads: Loads = [[] for _ in costs]
    if all(own is costs[0] for own in costs):
        ends = [(0.0, k) for k in range(len(costs))]
        for task in sorted(range(len(costs[0])), key=costs[0].__getitem__, reverse=True):
            end, k = ends[0]
            heapq.heapreplace(ends, (end + costs[0][task], k))
            loads[k].append(task)
        return loads
    busy, least = [0.0] * len(costs), list(map(min, zip(*costs, strict=True)))
    for task in sorted(range(len(least)), key=least.__getitem__, reverse=True):
        tick()
        end, k = min((busy[k] + own[task], k) for k, own in enumerate(costs))
        busy[k] = end
        loads[k].append(task)
    return loads


def shortest_first(costs: Costs, stations: int) -> Loads:
    """Deal the tasks out in turn, the shortest first."""
    rising = sorted(range(len(costs)), key=costs.__getitem__)
    return [rising[k::stations] for k in range(stations)]


def ever_tighter(fill: Callable[[float], Loads | None], low: float, high: float) -> Iterator[Loads]:
    """Yield what a rule makes of ever smaller capacities between two."""
    room = min(high, 2 * low)
    for _ in range(Rounds.greedy_halvings):
        if (loads := fill(room)) is None:
            low = room
        else:
            high = room
            yield loads
        room = min((low + high) / 2, 2 * low)


class Line:
    """Fills one station after another with tasks whose predecessors are placed."""

    def __init__(
        self, tasks: int, arcs: Sequence[tuple[int, int]], tick: Callable[[], None]
    ) -> None:
        self._after: Loads = [[] for _ in range(tasks)]
        self._waits, self._tick = [0] * tasks, tick
        for before, after in arcs:
            self._after[before].append(after)
            self._waits[after] += 1

    def in_order(self, costs: Sequence[Costs], room: float) -> Loads | None:
        """Take the longest task that fits. Stations that are not needed are left out."""
        waits, loads = self._waits.copy(), []
        ready = [(0.0, task) for task, count in enumerate(waits) if not count]
        for k, own in enumerate(costs):
            self._tick()
            if not k or own is not costs[k - 1]:
                ready = sorted((own[task], task) for _, task in ready)
            load, idle = [], room
            while fitting := bisect_right(ready, (idle, math.inf)):
                time, task = ready.pop(fitting - 1)
                load.append(task)
                idle -= time
                for freed in self._freed_by(task, waits):
                    insort(ready, (own[freed], freed))
            loads.append(load)
            if not ready:
                return loads
        return None

    def in_any_order(self, costs: Sequence[Costs], room: float) -> Loads | None:
        """Let that station come next which gets most done, taking the tasks that suit it best."""
        least = list(map(min, zip(*costs, strict=True)))
        waits, loads = self._waits, dict[int, list[int]]()
        ready = [task for task, count in enumerate(waits) if not count]
        while ready and len(loads) < len(costs):
            unused = (k for k in range(len(costs)) if k not in loads)
            tried = {k: self._suited(costs[k], least, room, ready, waits) for k in unused}
            best = max(tried, key=lambda k: sum(map(least.__getitem__, tried[k][0])))
            loads[best], ready, waits = tried[best]
        return None if ready else [loads.get(k, []) for k in range(len(costs))]

    def _suited(
        self, own: Costs, least: Costs, idle: float, ready: list[int], waits: list[int]
    ) -> tuple[list[int], list[int], list[int]]:
        load, ready, waits = [], ready.copy(), waits.copy()
        while fitting := [task for task in ready if own[task] <= idle]:
            self._tick()
            task = min(fitting, key=lambda task: (own[task] - least[task], -least[task]))
            load.append(task)
            idle -= own[task]
            ready.remove(task)
            ready += self._freed_by(task, waits)
        return load, ready, waits

    def _freed_by(self, task: int, waits: list[int]) -> Iterator[int]:
        for after in self._after[task]:
            waits[after] -= 1
            if not waits[after]:
                yield after
