"""The fallback's search: depth first, station by station, remembering the task sets that failed.

It gives the kernel's verdicts. Task sets are the bits of an int, and as Python's ints cannot
overflow, nothing is rounded.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

from stabrad._model.budget import Budget
from stabrad._search.fallback.graph import End
from stabrad._search.fallback.loads import TICK, PackingInstance
from stabrad._search.fallback.rules import RulesFromEnd, RuleTracker
from stabrad._search.fallback.u_loads import OpenEnd, UInstance
from stabrad._search.grid import GridFinder
from stabrad._search.robust.knapsack import RobustKnapsack
from stabrad._search.station_rules import StationRules
from stabrad._search.task_sets import members
from stabrad._tuning import Packing


class Fallback:
    """Depth-first searches from both ends of the line, in turns, sharing what they refute.

    A U has only one end to start from.
    """

    def __init__(
        self, tasks: int, arcs: Sequence[tuple[int, int]], memory: int, *, is_u: bool = False
    ) -> None:
        self._ends = [OpenEnd(tasks, arcs) if is_u else End(tasks, arcs, is_back=False)]
        self._instance = UInstance if is_u else PackingInstance
        if arcs and not is_u:
            self._ends.append(End(tasks, arcs, is_back=True))
        self._max_remembered = memory // (200 + tasks // 7)

    def pack(
        self,
        times: list[int],
        capacity: int,
        stations: int,
        budget: Budget,
        grid: GridFinder | None = None,
        rules: StationRules | None = None,
        accept: Callable[[Iterable[int]], bool] | None = None,
        *,
        robust: RobustKnapsack | None = None,
    ) -> list[list[int]] | None:
        """See `Backend.pack`. Every load that is not empty also passes `accept`."""
        has_positions = rules is not None and rules.has_positions
        refuted: dict[int, int] = {}
        test: Callable[[Iterable[int], int], bool] | None = None
        if robust is not None:
            test = robust.passes
        elif accept is not None:
            test = partial(_wherever, accept)
        searches = []
        for end in self._ends:
            seen = None if rules is None else RulesFromEnd(rules, end, stations)
            instance = self._instance(end, times, capacity, budget, test, seen)
            instance.has_uncertain_stations = bool(robust and robust.uncertain_stations)
            # Where stations differ, what one end has refuted says nothing of the other.
            searches.append(self._search(instance, stations, {} if has_positions else refuted))
        while True:
            for end, search in zip(self._ends, searches, strict=True):
                try:
                    for _ in range(Packing.fallback_ticks_per_turn):
                        next(search)
                        budget.spend(Packing.fallback_steps_per_tick)
                except StopIteration as stop:
                    if stop.value is None:
                        return None
                    loads = [list(members(load)) for load in stop.value]
                    if has_positions:
                        loads += [[] for _ in range(stations - len(loads))]
                    return loads[::-1] if end.is_back else loads

    def _search(
        self, instance: PackingInstance, stations: int, refuted: dict[int, int]
    ) -> Generator[None, None, list[int] | None]:
        """Yield now and then, and return the loads in the order filled."""
        everything = (1 << len(instance.times)) - 1
        # Where stations differ, a state is its tasks and, in the bits above, the stations left.
        stride = everything + 1 if instance.rules and instance.rules.has_positions else 0
        room = self._max_remembered // (len(self._ends) if stride else 1)
        path = [(everything, _fullest_first(instance, everything, stations))]
        while path:
            yield
            rest, loads = path[-1]
            left = stations - len(path)
            load = next(loads, None)
            if load is None:
                if len(refuted) >= room:
                    refuted.clear()
                state = rest + (left + 1) * stride
                refuted[state] = max(left + 1, refuted.get(state, 0))
                path.pop()
            elif load == rest:
                rests = [rest for rest, _ in path]
                return [
                    before ^ after for before, after in zip(rests, [*rests[1:], 0], strict=True)
                ]
            elif load != TICK and refuted.get((rest ^ load) + left * stride, 0) < left:
                path.append((rest ^ load, _fullest_first(instance, rest ^ load, left)))
        return None


def _wherever(accept: Callable[[Iterable[int]], bool], load: Iterable[int], station: int) -> bool:
    return accept(load)


def _fullest_first(instance: PackingInstance, rest: int, stations: int) -> Iterator[int]:
    """Yield the loads of `PackingInstance.loads`, sorted in batches, and its ticks."""
    tracker = None if instance.rules is None else RuleTracker(instance.rules, rest, stations)
    loads = instance.loads(rest, stations, tracker)
    # A test can tell the stations apart only where the rules give them positions.
    number = 0
    if instance.rules is not None:
        number = stations if instance.end.is_back else instance.rules.stations + 1 - stations
    # A smaller load may leave the task that a later station needs.
    tried: deque[int] = deque(
        maxlen=0 if tracker and tracker.needs_staff else Packing.fallback_loads_compared
    )
    while True:
        batch, listed = [], 0
        for idle, load in islice(loads, Packing.fallback_loads_sorted):
            listed += 1
            if load == TICK:
                yield TICK
                continue
            batch.append((idle, load.bit_count(), load))
            if idle == 0 and load.bit_count() <= 2:
                # Hardly any other could be sorted before it.
                break
        for _, _, load in sorted(batch):
            if instance.accept is None:
                yield load
            # With a test, loads need not be maximal. Part of one that was tried does no better.
            elif all(load & ~other for other in tried) and (
                not load or instance.accept(members(load), number)
            ):
                tried.append(load)
                yield load
            else:
                yield TICK
        if not listed:
            return
