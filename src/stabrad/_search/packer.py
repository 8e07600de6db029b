"""`Packer`, which decides whether tasks fit some stations, in the user's ids and exact numbers.

It scales the times to whole numbers, settles plain cases itself, and passes the rest to the kernel
or the fallback.
"""

import heapq
import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple, cast

from stabrad._hooks.protocols import StationTest
from stabrad._model.budget import Budget
from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.lines.fields import checked_times
from stabrad._model.numbers import Number, exact
from stabrad._model.rules import NO_RULES
from stabrad._model.tasks import Balance, Station, crew_of
from stabrad._model.times import Times
from stabrad._search.backend import Backend, make_backend, memory_for_states
from stabrad._search.bundles import Bundles
from stabrad._search.fallback.search import Fallback
from stabrad._search.filtered import FilteredPacking, Packed
from stabrad._search.grid import NO_GRID, Grid, find_grid
from stabrad._search.kernel import Kernel
from stabrad._search.placing import (
    Loads,
    place_among_uncertain,
    place_on_line,
    place_on_u,
    place_with_gaps,
)
from stabrad._search.robust.knapsack import knapsacks_of
from stabrad._search.robust.margin_test import MarginTest
from stabrad._search.station_filter import StationFilter
from stabrad._search.station_rules import StationRules
from stabrad._search.stations import split_stations
from stabrad._search.switches import current_switches
from stabrad._search.vectors.limits import Limits
from stabrad._search.vectors.packer import VectorPacker
from stabrad._search.vectors.products import ProductLoads
from stabrad._tuning import Packing


class _Measured(NamedTuple):
    """Each bundle's time in `units` of `divisor`. Many questions in a row have the same."""

    times: Times
    units: list[int]
    divisor: int
    total: int
    longest: int


class Packer:
    """Decides whether times fit some stations of one capacity, with no arc pointing back.

    Parameters
    ----------
    instance
        Gives the tasks, the arcs and the rules.
    arcs
        False ignores the instance's arcs.
    rules
        True makes every packing obey the instance's rules. Station k is the k-th of a packing.
    idle
        True allows empty stations, as among parallel machines.
    crews
        True gives each station a crew of up to ``instance.max_crew``, if that is more than 1. A
        crew of q has room for q times the capacity, and `pack` counts people, not stations.
    products
        True takes a time for each task and product, by `time_key`, if the line has products.
        Each product's load must fit or, with a mix, their weighted average.
    u_shaped
        True makes the line a U. The product passes the stations from the first to the last, and
        then back to the first. A station may do each of its tasks on either pass. A U
        can have neither crews nor products.
    """

    def __init__(
        self,
        instance: Instance,
        *,
        arcs: bool = True,
        rules: bool = False,
        idle: bool = False,
        crews: bool = False,
        products: bool = False,
        u_shaped: bool = False,
    ) -> None:
        self._max_crew = instance.max_crew if crews else 1
        if idle and self._max_crew > 1:
            raise InputError("a line with crews has no empty stations; leave out idle or crews")
        self._products = ProductLoads.of(instance) if products and instance.products else None
        if u_shaped and (self._max_crew > 1 or self._products):
            raise InputError(
                "the packer fills a U-shaped line only without crews and products; "
                "leave out u_shaped, or use a slot model"
            )
        self._tasks = instance.order if arcs else instance.tasks
        self._arcs = instance.precedence if arcs else ()
        self._rules = instance.rules if rules else NO_RULES
        self._idle = idle
        self._is_u = u_shaped and bool(self._arcs)
        self._nominal = instance.times
        self._obeyable: dict[tuple[int, StationRules], bool] = {}
        self._measured: _Measured | None = None

    def pack(
        self,
        times: Times | Mapping[Any, Number],
        budget: Budget,
        *,
        capacity: Number | None = None,
        stations: int | None = None,
        accept: StationTest | None = None,
        exactly: bool = False,
    ) -> Balance | None:
        """Return stations, each in a topological order, or None if none exist.

        Parameters
        ----------
        times, budget
            The time of each task, in any mapping, and how long the search may go on.
        capacity, stations
            The largest load, and the most stations. None sets no limit. With crews they are the
            largest pace and the most people.
        accept
            A test that every non-empty station must pass. It must pass any part of a station
            that it passes. A test of your own runs in Python, and suits some dozens of tasks. Those
            that stabrad gives to ``search_stations`` reach the kernel, if handed on as they are.
            With crews it is given a `Station`, and may judge each crew differently.
        exactly
            True demands as many stations as `stations` gives, if it gives any.

        Returns
        -------
        tuple or None
            No station is empty, unless the packer allows `idle` ones. Those stand only before
            a task that a rule pins, and at the end to make up an exact number. With crews each is
            a `Station`, which has the least crew that it needs unless the number is exact.
        """
        current_switches().were_used = True
        if not isinstance(times, Times):
            if not hasattr(times, "items"):
                raise InputError(f"the times must map tasks to numbers, not be {excerpt(times)}")
            times = checked_times(times.items(), "time")
        if capacity is not None and not isinstance(capacity, Fraction | int):
            capacity = exact(capacity, "the capacity")
        bundles = self._bundles
        fewest = stations if exactly and stations is not None else 0
        if bundles.is_contradictory or (fewest > bundles.count * self._max_crew and not self._idle):
            return None
        test = None
        if isinstance(accept, MarginTest) and self._can_test_margins(accept, times, capacity):
            test, accept = accept, None
        by_load = [times] if self._products is None else self._products.totals(times)
        loads: Loads | None
        if self._max_crew > 1 or len(by_load) > 1:
            limits = Limits.at(by_load, capacity, bundles, self._max_crew, test)
            loads = self._vectors.pack(limits, budget, stations, accept, exactly=fewest > 0)
            if loads is not None and self._max_crew > 1:
                crewed = tuple(Station(bundles.named(load), crew_of(load)) for load in loads)
                return _checked(crewed, test)
        elif test is not None:
            loads = self._search_with_margins(test, budget, stations, exactly=fewest > 0)
        else:
            loads = self._search(by_load[0], budget, capacity, stations, accept, exactly=fewest > 0)
        if loads is None:
            return None
        if len(loads) < fewest and self._idle:
            loads = [*loads, *[()] * (fewest - len(loads))]
        elif len(loads) < fewest:
            # No task is pinned here, and any part of a station obeys the other rules.
            in_order = tuple(tuple(sorted(load)) for load in loads)
            loads = cast("Loads", split_stations(in_order, fewest))
        return _checked(tuple(map(bundles.named, loads)), test)

    def _search(
        self,
        times: Times,
        budget: Budget,
        capacity: Fraction | int | None,
        stations: int | None,
        accept: StationTest | None,
        *,
        exactly: bool,
    ) -> Loads | None:
        bundles = self._bundles
        if self._measured is None or self._measured.times is not times:
            self._measured = _measure(times, bundles)
        _, units, divisor, total, longest = self._measured
        room = total
        if capacity is not None:
            numerator, denominator = capacity.as_integer_ratio()
            room = min(total, numerator * times.scale // (denominator * divisor))
        most = len(units) if stations is None else min(stations, len(units))
        if most < 1 or longest > room or total > most * room:
            return None
        # A room of 0 gets here only if all times are 0, and the searches need a positive one.
        room = room or 1
        grid = partial(self._grid, units, times.scale, divisor)

        def ask(count: int, rules: StationRules | None) -> Loads | None:
            if rules is not None and not self._can_obey(count, rules, budget):
                return None
            if isinstance(accept, StationFilter) and self._can_filter(accept, times, rules):
                question = self, room, count
                if question not in accept.paused:
                    unit = Fraction(divisor, times.scale)
                    packed = Packed(units, unit, room, count, rules, self._is_u)
                    graph = cast("Kernel", self._backend).graph
                    accept.paused[question] = FilteredPacking(graph, bundles, packed, accept)
                return cast("FilteredPacking", accept.paused[question]).run(budget)
            if accept is not None:
                return self._fallback.pack(
                    units,
                    room,
                    count,
                    budget,
                    grid,
                    rules,
                    lambda load: accept(bundles.named(load)),
                )
            if rules is not None:
                return self._backend.pack(units, room, count, budget, grid, rules)
            is_many = (
                not self._arcs and len(units) > Packing.most_jobs_in_order and stations is not None
            )
            if not is_many:
                loose: Loads | None = _fill_in_order(units, room, count)
            else:
                loose = _longest_first(units, room, count) if capacity is None else None
            return loose or self._backend.pack(units, room, count, budget, grid)

        if bundles.rules is None or not bundles.rules.pins:
            return self._place_freely(ask, most, exactly=exactly)
        if self._idle:
            return place_with_gaps(ask, bundles.rules, stations, has_arcs=bool(self._arcs))
        return place_on_line(ask, bundles.rules, most, most * exactly)

    def _can_test_margins(
        self, test: MarginTest, times: Times, capacity: Fraction | int | None
    ) -> bool:
        """Tell whether the question is the one that the test was made for, on the same line."""
        if self._products is None:
            has_same_loads = len(times) == len(self._tasks) and not test.instance.products
        else:
            has_same_loads = test.loads == self._products
        is_whole = times is test.times and has_same_loads
        is_same_line = not test.uncertain_stations or self._arcs == test.instance.precedence
        is_roomy = capacity is None or capacity >= test.capacity
        return is_whole and is_same_line and is_roomy and not self._idle

    def _search_with_margins(
        self, test: MarginTest, budget: Budget, stations: int | None, *, exactly: bool
    ) -> Loads | None:
        bundles = self._bundles
        [robust], scale = knapsacks_of(test, bundles)
        if (plain := robust.plain_capacity) is not None:
            # The first task of each bundle stands for all of it.
            units = dict.fromkeys(self._tasks, 0)
            units.update(
                zip((own[0] for own in bundles.members()), robust.ordinary.times, strict=True)
            )
            times = Times(units, scale)
            return self._search(
                times, budget, Fraction(plain, scale), stations, None, exactly=exactly
            )
        sizes, room = robust.sizes(robust.ordinary), robust.size_capacity
        most = len(sizes) if stations is None else min(stations, len(sizes))
        if most < 1 or max(sizes) > room or sum(sizes) > most * room:
            return None

        def grid() -> Grid:
            are_times = tuple(sizes) == robust.ordinary.times
            return self._grid(sizes, scale, 1) if are_times else NO_GRID

        def ask(count: int, rules: StationRules | None) -> Loads | None:
            if bundles.rules and rules and not self._can_obey(count, rules, budget):
                return None
            search = self._fallback if self._is_u else self._backend
            return search.pack(sizes, room, count, budget, grid, rules, robust=robust)

        def passes(loads: Loads) -> bool:
            return test.passes(tuple(map(bundles.named, loads)))

        if robust.uncertain_stations:
            rules = bundles.rules or StationRules((), ((),) * bundles.count, 0)
            return place_among_uncertain(ask, rules, most, most * exactly, passes)
        if bundles.rules is not None and bundles.rules.pins:
            return place_on_line(ask, bundles.rules, most, most * exactly)
        return self._place_freely(ask, most, exactly=exactly)

    def _place_freely(
        self,
        ask: Callable[[int, StationRules | None], Loads | None],
        stations: int,
        *,
        exactly: bool,
    ) -> Loads | None:
        """Ask where no task is pinned. A straight line is split up later, and a U here."""
        if self._is_u and exactly and not self._idle:
            return place_on_u(ask, self._bundles.rules, stations, self._bundles.arcs())
        return ask(stations, self._bundles.rules)

    def _can_filter(
        self, station_filter: StationFilter, times: Times, rules: StationRules | None
    ) -> bool:
        """Tell whether the kernel is here, and is asked what the filter was made for."""
        is_whole = times is station_filter.times and len(times) == len(self._tasks)
        is_whole = is_whole and any(times.units.values())
        is_pinned = rules is not None and rules.has_positions
        return is_whole and not is_pinned and isinstance(self._backend, Kernel)

    def _can_obey(self, stations: int, rules: StationRules, budget: Budget) -> bool:
        """Ask once with all times zero: a conflict of rules shows far sooner without them."""
        if (stations, rules) not in self._obeyable:
            zeros = [0] * self._bundles.count
            loads = self._backend.pack(zeros, 1, stations, budget, lambda: NO_GRID, rules)
            self._obeyable[stations, rules] = loads is not None
        return self._obeyable[stations, rules]

    def _grid(self, units: list[int], scale: int, divisor: int) -> Grid:
        nominal = self._bundles.totals(self._nominal)
        return find_grid(units, nominal, Fraction(scale, divisor * self._nominal.scale))

    @cached_property
    def _bundles(self) -> Bundles:
        return Bundles(self._tasks, self._arcs, self._rules, is_u=self._is_u)

    @cached_property
    def _backend(self) -> Backend:
        return make_backend(self._bundles.count, self._bundles.arcs(), is_u=self._is_u)

    @cached_property
    def _vectors(self) -> VectorPacker:
        return VectorPacker(self._bundles, self._backend, self._can_obey, idle=self._idle)

    @cached_property
    def _fallback(self) -> Fallback:
        return Fallback(
            self._bundles.count, self._bundles.arcs(), memory_for_states(), is_u=self._is_u
        )


def _checked(balance: Balance, test: MarginTest | None) -> Balance:
    if test is not None and not test.passes(balance):
        raise AssertionError("the packing search returned a station that fails its test")
    return balance


def _measure(times: Times, bundles: Bundles) -> _Measured:
    units = bundles.totals(times)
    if (divisor := math.gcd(*units) or 1) > 1:
        units = [unit // divisor for unit in units]
    tied = bundles.rules.together if bundles.rules else ()
    longest = max(units + [sum(map(units.__getitem__, group)) for group in tied])
    return _Measured(times, units, divisor, sum(units), longest)


def _fill_in_order(units: list[int], room: int, most: int) -> list[range] | None:
    """Answer a loose question without a search, so that there is always a first balance."""
    starts, idle = [0], room
    for i, unit in enumerate(units):
        if unit > idle:
            if len(starts) == most:
                return None
            starts.append(i)
            idle = room
        idle -= unit
    return list(map(range, starts, [*starts[1:], len(units)]))


def _longest_first(units: list[int], room: int, most: int) -> list[list[int]] | None:
    """Do the same for many jobs, which would take many questions to even out if left in order."""
    ends, loads = [(0, k) for k in range(most)], [list[int]() for _ in range(most)]
    for job in sorted(range(len(units)), key=units.__getitem__, reverse=True):
        end, k = ends[0]
        if end + units[job] > room:
            return None
        heapq.heapreplace(ends, (end + units[job], k))
        loads[k].append(job)
    return list(filter(None, loads))
