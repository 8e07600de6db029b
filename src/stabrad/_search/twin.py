"""The packing search in pure Python: the kernel's verdicts, without a compiler.

Task sets are the bits of an int. Python's ints cannot overflow, so nothing is rounded.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import islice

from stabrad._model.budget import Budget
from stabrad._search.grid import GridFinder
from stabrad._search.twin_loads import End, Question, members

# In the kernel's steps, what the work between two yields of a search is worth.
_STEPS_PER_TICK = 400
_TICKS_PER_TURN = 200
_LOADS_SORTED_TOGETHER = 400
_LOADS_COMPARED = 64


class Twin:
    """Depth-first searches from both ends of the line, in turns, sharing what they refute."""

    def __init__(self, tasks: int, arcs: Sequence[tuple[int, int]], memory: int) -> None:
        self._ends = [End(range(tasks), arcs)]
        if arcs:
            self._ends.append(End(range(tasks)[::-1], [(b, a) for a, b in arcs]))
        self._max_remembered = memory // (200 + tasks // 7)

    def pack(
        self,
        times: list[int],
        capacity: int,
        stations: int,
        budget: Budget,
        grid: GridFinder | None = None,
        accept: Callable[[Iterable[int]], bool] | None = None,
    ) -> list[list[int]] | None:
        """Return at most `stations` loads within the capacity, and passing `accept`, or None."""
        refuted: dict[int, int] = {}
        searches = [
            self._search(Question(end, times, capacity, budget, accept), stations, refuted)
            for end in self._ends
        ]
        while True:
            for end, search in zip(self._ends, searches, strict=True):
                try:
                    for _ in range(_TICKS_PER_TURN):
                        next(search)
                        budget.spend(_STEPS_PER_TICK)
                except StopIteration as stop:
                    if stop.value is None:
                        return None
                    loads = [list(members(load)) for load in stop.value]
                    return loads if end is self._ends[0] else loads[::-1]

    def _search(
        self, question: Question, stations: int, refuted: dict[int, int]
    ) -> Generator[None, None, list[int] | None]:
        """Yield now and then, and return the loads in the order filled."""
        everything = (1 << len(question.times)) - 1
        path = [(everything, _fullest_first(question, everything, stations))]
        while path:
            yield
            rest, loads = path[-1]
            left = stations - len(path)
            load = next(loads, None)
            if load is None:
                if len(refuted) >= self._max_remembered:
                    refuted.clear()
                refuted[rest] = max(left + 1, refuted.get(rest, 0))
                path.pop()
            elif load == rest:
                rests = [rest for rest, _ in path]
                return [
                    before ^ after for before, after in zip(rests, [*rests[1:], 0], strict=True)
                ]
            elif load and refuted.get(rest ^ load, 0) < left:
                path.append((rest ^ load, _fullest_first(question, rest ^ load, left)))
        return None


def _fullest_first(question: Question, rest: int, stations: int) -> Iterator[int]:
    """Yield the loads of `Question.loads`, sorted in batches, and its ticks as 0."""
    loads = question.loads(rest, stations)
    tried: deque[int] = deque(maxlen=_LOADS_COMPARED)
    while True:
        batch, listed = [], 0
        for idle, load in islice(loads, _LOADS_SORTED_TOGETHER):
            listed += 1
            if not load:
                yield 0
                continue
            batch.append((idle, load.bit_count(), load))
            if idle == 0 and load.bit_count() <= 2:
                # Hardly any other could be sorted before it.
                break
        for _, _, load in sorted(batch):
            if question.accept is None:
                yield load
            # With a test, loads need not be maximal. Part of one that was tried does no better.
            elif all(load & ~other for other in tried) and question.accept(members(load)):
                tried.append(load)
                yield load
            else:
                yield 0
        if not listed:
            return
