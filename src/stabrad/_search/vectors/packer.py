"""Turns a question with crews or several products into those that the searches can answer.

The searches give each station the least crew that it needs. An exact head count can then be made
up if there are stations enough to take all the people.
"""

import heapq
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import cast

from stabrad._hooks.protocols import StationTest
from stabrad._model.budget import Budget
from stabrad._model.limits import MAX_STATIONS
from stabrad._model.tasks import Station, crew_of
from stabrad._search.backend import Backend, memory_for_states
from stabrad._search.bundles import Bundles
from stabrad._search.kernel import Kernel
from stabrad._search.placing import Loads, place_among_uncertain, place_on_line, place_with_gaps
from stabrad._search.station_rules import StationRules
from stabrad._search.stations import split_stations
from stabrad._search.vectors.fallback import VectorFallback
from stabrad._search.vectors.limits import Limits
from stabrad._search.vectors.question import VectorQuestion
from stabrad._tuning import Packing


class VectorPacker:
    """Does the work of `Packer` for bundles, where stations have crews or several loads."""

    def __init__(
        self,
        bundles: Bundles,
        backend: Backend,
        can_obey: Callable[[int, StationRules, Budget], bool],
        *,
        idle: bool,
    ) -> None:
        self._bundles, self._can_obey, self._idle = bundles, can_obey, idle
        self._arcs = bundles.arcs()
        self._kernel = backend if isinstance(backend, Kernel) else None

    def pack(
        self,
        limits: Limits,
        budget: Budget,
        people: int | None,
        accept: StationTest | None,
        *,
        exactly: bool,
    ) -> Loads | None:
        """Return loads, or None if there are none. With crews each load is a `Station`.

        Without crews, the caller makes up an exact number if no task is pinned.
        """
        bundles, max_crew = self._bundles, limits.max_crew
        heads = bundles.count * max_crew
        heads = heads if people is None else min(people, heads)
        if heads < 1 or limits.has_too_long_task:
            return None
        most, fewest = min(heads, bundles.count), -(-heads // max_crew) * exactly

        def passes(load: list[int], crew: int) -> bool:
            tasks = bundles.named(load)
            return cast("StationTest", accept)(Station(tasks, crew) if max_crew > 1 else tasks)

        def ask(stations: int, rules: StationRules | None) -> Loads | None:
            if bundles.rules and rules and not self._can_obey(stations, rules, budget):
                return None
            question = VectorQuestion(limits, heads if max_crew > 1 else stations, stations, rules)
            is_long = bundles.count > Packing.most_tasks_without_filling
            if is_long and rules is None and accept is None:
                loose = _fill_in_order(limits, bundles.count)
                if len(loose) <= stations and fits(loose):
                    return loose
            if self._kernel and accept is None and heads <= MAX_STATIONS:
                return self._kernel.pack_vectors(question, budget)
            loads = self._fallback.pack(question, budget, accept and passes)
            if loads is not None and question.has_positions:
                return [*loads, *[()] * (stations - len(loads))]
            return loads

        def fits(loads: Loads) -> bool:
            crews = _least_crews(limits, loads)
            return max(crews) <= max_crew and sum(crews) <= heads

        if accept is not None and max_crew > 1:
            question = VectorQuestion(limits, heads, most, bundles.rules)
            return self._pack_with_test(question, budget, passes, exactly=exactly)
        rules = bundles.rules or StationRules((), ((),) * bundles.count, 0)
        if limits.has_uncertain_stations:
            loads = place_among_uncertain(ask, rules, most, fewest, fits)
        elif rules.pins and self._idle:
            loads = place_with_gaps(ask, rules, people, has_arcs=bool(self._arcs))
        elif rules.pins:
            loads = place_on_line(ask, rules, most, fewest)
        elif (loads := ask(most, bundles.rules)) and max_crew > 1 and len(loads) < fewest:
            # Both parts of a station may need its whole crew.
            in_order = tuple(tuple(sorted(load)) for load in loads)
            if not fits(loads := cast("Loads", split_stations(in_order, fewest))):
                loads = ask(most, rules._replace(staffed=fewest))
                loads = loads and list(filter(None, loads))
        if loads is None or max_crew == 1:
            return loads
        return _with_crews(limits, loads, heads * exactly)

    def _pack_with_test(
        self,
        question: VectorQuestion,
        budget: Budget,
        passes: Callable[[list[int], int], bool],
        *,
        exactly: bool,
    ) -> Loads | None:
        """Search the crews too, since the test may refuse a larger one."""
        found = self._fallback.pack(question, budget, passes, gaps=False, exactly=exactly)
        if found is None or exactly:
            return found

        def least_crew(load: list[int], crew: int) -> int:
            smaller = range(question.limits.least_crew(load, 0), crew)
            return next((each for each in smaller if passes(load, each)), crew)

        return cast("Loads", [Station(x, least_crew(list(x), crew_of(x))) for x in found])

    @cached_property
    def _fallback(self) -> VectorFallback:
        return VectorFallback(self._bundles.count, self._arcs, memory_for_states())


def _fill_in_order(limits: Limits, tasks: int) -> Loads:
    """Return stations that each take as many of the next tasks as the largest crew can do."""
    loads: list[range] = []
    start = 0

    def is_too_much(stop: int) -> bool:
        return limits.least_crew(range(start, stop), len(loads) + 1) > limits.max_crew

    while start < tasks:
        # Doubling first keeps each station's cost in proportion to its own length.
        reach = 2
        while start + reach < tasks and not is_too_much(start + reach):
            reach *= 2
        stops = range(start + 2, min(start + reach, tasks) + 1)
        loads.append(range(start, start + 1 + bisect_left(stops, True, key=is_too_much)))
        start = loads[-1].stop
    return loads


def _least_crews(limits: Limits, loads: Loads) -> list[int]:
    return [limits.least_crew(load, number) for number, load in enumerate(loads, 1)]


def _with_crews(limits: Limits, loads: Loads, people: int) -> Loads:
    """Give each load the crew that it needs, and any further person to the slowest station."""
    crews = _least_crews(limits, loads)
    if spare := max(0, people - sum(crews)):
        needs = [limits.needed(load, number) for number, load in enumerate(loads, 1)]
        slowest = [(Fraction(-needs[k], q), k) for k, q in enumerate(crews) if q < limits.max_crew]
        heapq.heapify(slowest)
        for _ in range(spare):
            _, k = heapq.heappop(slowest)
            crews[k] += 1
            if crews[k] < limits.max_crew:
                heapq.heappush(slowest, (Fraction(-needs[k], crews[k]), k))
    return cast("Loads", list(map(Station, loads, crews)))
