"""Has the kernel search for a packing whose stations all pass a `StationFilter`."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from stabrad._model.budget import Budget
from stabrad._model.tasks import Task
from stabrad._search.backend import memory_for_states
from stabrad._search.bundles import Bundles
from stabrad._search.kernel import narrowed
from stabrad._search.station_filter import StationFilter
from stabrad._search.station_rules import StationRules
from stabrad._tuning import Packing

if TYPE_CHECKING:
    from stabrad._search._kernel import FilteredSearch, Graph


class Packed(NamedTuple):
    """A packing question, with its times counted in `unit`."""

    times: list[int]
    unit: Fraction
    capacity: int
    stations: int
    rules: StationRules | None
    is_u: bool


class FilteredPacking:
    """The kernel proposes stations that no known rival beats, and the filter has the last word.

    Beside that it lowers the capacity, by showing that no station near it passes.
    """

    def __init__(
        self, graph: "Graph", bundles: Bundles, packed: Packed, station_filter: StationFilter
    ) -> None:
        from stabrad._search import _kernel

        self._module, self._graph, self._bundles = _kernel, graph, bundles
        self._packed, self._filter = packed, station_filter
        # A plugin may make a new packer for each call, so a question is known by its content.
        self._question = packed[1:], tuple(bundles.members()), tuple(bundles.arcs())
        fallen, risen = bundles.totals(station_filter.fallen), bundles.totals(station_filter.risen)
        allowance = math.floor(station_filter.tolerance * station_filter.fallen.scale)
        # Low bits are cut from long numbers, and a rival must then lead by all that was lost.
        self._lost = max(0, max(sum(risen), allowance).bit_length() + 1 - _kernel.CAPACITY_BITS)
        self._rival_filter = _kernel.RivalFilter(
            [time >> self._lost for time in fallen],
            [high - low >> self._lost for low, high in zip(fallen, risen, strict=True)],
            (allowance >> self._lost) + (len(fallen) + 1 if self._lost else 0),
        )
        arcs = station_filter.rival_arcs
        self._may_make_rivals = arcs is not None and _has_just(bundles, arcs)
        self._rivals_told = 0
        self._heavy = self._lowest_try = math.ceil(station_filter.heavy / packed.unit)
        self._capacity = packed.capacity + 1
        self._capacity_step = max(1, (packed.capacity - self._heavy) // Packing.capacity_steps)
        self._try = self._cut = 0
        self._search: FilteredSearch | None = None
        self._has_find = False
        self._passed: list[list[int]] = []

    def run(self, budget: Budget) -> list[list[int]] | None:
        """Go on to the next packing that passes, or return None if there is none."""
        self._review_heavy_loads()
        while (search := self._current()) is not None:
            # A find is kept until it is judged, as the budget may run out meanwhile.
            if self._has_find and self._judge(search):
                return search.found()
            self._tell_rivals()
            before = search.steps()
            verdict = search.run(Packing.steps_between_checks)
            self._has_find = verdict is True
            if verdict is False and not search.is_about_heavy():
                return None
            if verdict is False:
                self._filter.heaviest[self._question] = (self._try - 1) * self._packed.unit
            budget.spend(search.steps() - before)
        return None

    def _review_heavy_loads(self) -> None:
        """List the heavy loads anew if one that passed, for want of a rival, no longer does."""
        if not all(self._filter(self._bundles.named(load)) for load in self._passed):
            assert self._search is not None
            self._passed, self._lowest_try, self._has_find = [], self._heavy, False
            self._seek_heavy(self._search)

    def _current(self) -> "FilteredSearch | None":
        """Return the search at the least capacity known, unless that is plainly too low."""
        times, unit, capacity, stations, rules, _ = self._packed
        if (heaviest := self._filter.heaviest.get(self._question)) is not None:
            capacity = min(capacity, math.floor(heaviest / unit))
        if capacity < max(*times, self._heavy, 1):
            return None
        if capacity < self._capacity:
            module = self._module
            short, room, exact = narrowed(
                times, capacity, module.capacity_bits(len(times), stations)
            )
            self._cut = capacity.bit_length() - room.bit_length()
            light = min(room, self._rounded(math.floor(self._filter.light / unit)))
            memory = memory_for_states() // Packing.most_filters
            compiled = rules and module.Rules(len(times), *rules)
            self._search = module.FilteredSearch(
                self._graph,
                short,
                room,
                stations,
                exact,
                self._rival_filter,
                light,
                memory,
                compiled,
            )
            self._capacity, self._has_find = capacity, False
            self._seek_heavy(self._search)
        return self._search

    def _rounded(self, load: int) -> int:
        """Return what any tasks of this load have at least, once their low bits are cut."""
        return max(-1, (load >> self._cut) - (len(self._packed.times) if self._cut else 0))

    def _seek_heavy(self, search: "FilteredSearch") -> None:
        """Try the loads nearest the capacity first, as those are refuted soonest.

        Once the capacity stands, all loads that may be refused are listed, for a weighting.
        """
        if self._lowest_try <= self._capacity:
            down = max(self._capacity_step - 1, (self._capacity - self._lowest_try + 1) // 3)
            self._try = max(self._lowest_try, self._capacity - down)
        else:
            self._try = max(0, math.floor(self._filter.light / self._packed.unit)) + 1
            if self._try > self._capacity:
                search.stop_seeking_heavy()
                return
        # The listing judges loads by their rounded times, so it also meets slightly lighter ones.
        least = self._rounded(self._try)
        fallen = self._filter.least_fallen((max(0, least) << self._cut) * self._packed.unit)
        least_fallen = max(0, math.floor(fallen * self._filter.fallen.scale)) >> self._lost
        search.seek_heavy(least, least_fallen, self._may_make_rivals)

    def _judge(self, search: "FilteredSearch") -> bool:
        """Put a find to the filter, and tell whether it is a packing that passes."""
        times, named = self._packed.times, self._bundles.named
        loads = sorted(search.found(), key=lambda load: -sum(map(times.__getitem__, load)))
        refused = next((load for load in loads if not self._filter(named(load))), None)
        if refused is not None:
            self._tell_rivals()
            self._rival_filter.refuse(refused)
        elif not search.is_about_heavy():
            return True
        else:
            self._passed += loads
            if self._lowest_try <= self._capacity:
                load = sum(map(times.__getitem__, loads[0]))
                self._lowest_try = max(self._try, load) + self._capacity_step
                self._seek_heavy(search)
            if self._lowest_try > self._capacity and self._filter.is_in_doubt(named(loads[0])):
                # More such loads would follow, each at the full cost of its test.
                search.stop_seeking_heavy()
        self._has_find = False
        return False

    def _tell_rivals(self) -> None:
        for rival in self._filter.rivals[self._rivals_told :]:
            self._rival_filter.add_rival(self._bundles.homes(rival))
            self._rivals_told += 1


def _has_just(bundles: Bundles, arcs: Iterable[tuple[Task, Task]]) -> bool:
    """Tell whether the packer has just these arcs. A known rival might break any further one."""
    members = bundles.members()
    return set(arcs) == {(members[one][0], members[other][0]) for one, other in bundles.arcs()}
