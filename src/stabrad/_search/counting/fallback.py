"""The counter in Python, for installations without the kernel. It suits a few dozen tasks.

With R the remaining tasks and k the stations filled, N(R, k) is the sum of N(R - L, k + 1) over all
loads L of the next station. It is 1 where both the tasks and the stations are used up.
"""

from collections.abc import Iterator

import attrs

from stabrad._search.counting.instance import CountingInstance
from stabrad._tuning import Counting


@attrs.define
class _Node:
    """A set of remaining tasks, as bits, with the load that led to it and its sums so far."""

    rest: int
    time: int
    load: list[int]
    is_safe: bool
    loads: Iterator[tuple[list[int], int] | None]
    count: int = 0
    stable: int = 0


class FallbackCounter:
    """The `Counter` in Python. It prunes by the time and the number of the tasks left."""

    def __init__(self, instance: CountingInstance, memory: int) -> None:
        self._instance = instance
        tasks = len(instance.times)
        self._before: list[list[int]] = [[] for _ in range(tasks)]
        for first, second in instance.arcs:
            self._before[second].append(first)
        self._drifting, self._safe = set(instance.drifting), set(map(tuple, instance.safe))
        self._pins = dict(instance.rules.pins) if instance.rules else {}
        self._known: dict[tuple[int, int], tuple[int, int]] = {}
        self._most_known = memory // (Counting.bytes_per_python_state + tasks)
        self._packing: list[list[int]] = []
        everything, total = (1 << tasks) - 1, sum(instance.times)
        self._path = [_Node(everything, total, [], True, self._loads(everything, total, 1))]

    def run(self, steps: int) -> bool:
        """See `Counter.run`."""
        path, self._packing = self._path, []
        for _ in range(steps // Counting.steps_per_python_load + 1):
            node = path[-1]
            try:
                found = next(node.loads)
            except StopIteration:
                if len(path) == 1:
                    return True
                self._leave()
                continue
            if found is not None:
                self._place(node, *found)
            if self._packing:
                break
        return False

    def counts(self) -> tuple[int, int]:
        """See `Counter.counts`."""
        count = stable = 0
        for node in reversed(self._path):
            count, stable = count + node.count, (stable + node.stable) * node.is_safe
        return count, stable

    def packing(self) -> list[list[int]]:
        """See `Counter.packing`."""
        return self._packing

    def _place(self, node: _Node, load: list[int], time: int) -> None:
        instance, filled = self._instance, len(self._path)
        rest = node.rest - sum(1 << task for task in load)
        left = instance.stations - filled
        if rest.bit_count() < left or (rest and not left):
            return
        is_safe = time != instance.full or (
            tuple(filter(self._drifting.__contains__, load)) in self._safe
        )
        known = self._known.get((rest, filled)) if rest else (1, 1)
        if known is None:
            loads = self._loads(rest, node.time - time, filled + 1)
            self._path.append(_Node(rest, node.time - time, load, is_safe, loads))
            return
        node.count += known[0]
        node.stable += known[1] * is_safe
        if instance.is_listing and not rest:
            self._packing = [*(each.load for each in self._path[1:]), load]

    def _leave(self) -> None:
        # The node goes before its sums are added, so that Ctrl-C never finds them twice.
        node = self._path.pop()
        self._path[-1].count += node.count
        self._path[-1].stable += node.stable * node.is_safe
        if len(self._known) >= self._most_known:
            self._known.clear()
        if not (self._instance.is_listing and node.count):
            self._known[node.rest, len(self._path)] = node.count, node.stable

    def _loads(self, rest: int, total: int, station: int) -> Iterator[tuple[list[int], int] | None]:
        """Yield each load of a station with its time, and None between them to allow a pause."""
        instance = self._instance
        times, capacity = instance.times, instance.capacity
        least = total - (instance.stations - station) * capacity
        load: list[int] = []
        # For each task of the load, the time of the remaining tasks that come after it.
        later: list[int] = []
        task, time, ahead = 0, 0, total
        while True:
            while task < len(times) and time + ahead >= least:
                if rest >> task & 1:
                    ahead -= times[task]
                    if time + times[task] <= capacity and self._may_join(task, rest, load, station):
                        load.append(task)
                        later.append(ahead)
                        rest, time = rest ^ 1 << task, time + times[task]
                        yield (load.copy(), time) if time >= least else None
                task += 1
            if not load:
                return
            task, ahead = load.pop(), later.pop()
            rest, time = rest | 1 << task, time - times[task]
            task += 1
            yield None

    def _may_join(self, task: int, rest: int, load: list[int], station: int) -> bool:
        if any(rest >> other & 1 for other in self._before[task]):
            return False
        if (rules := self._instance.rules) is None:
            return True
        kinds = {kind for each in (*load, task) for kind in rules.kinds[each]}
        return (
            station in self._pins.get(task, (station,))
            and len(kinds) <= rules.max_kinds
            and not any(task in group and not set(group).isdisjoint(load) for group in rules.apart)
        )
