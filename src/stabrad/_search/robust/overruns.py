"""A `MarginTest` in the form that the searches take, and the sizes on which their bounds work."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from stabrad._model.tasks import Task
from stabrad._search.bundles import Bundles
from stabrad._search.robust.margin_test import MarginTest, largest_sum

_SIZE_BITS = 39
"""Sizes stay below what the kernel takes on its longest line, with a bit to spare."""


class Demands(NamedTuple):
    """What each task asks of one type of station: a time, and its rises in descending order."""

    times: tuple[int, ...]
    rises: tuple[tuple[int, ...], ...]


class Overruns(NamedTuple):
    """A load passes if its times and its `gamma` largest rises add up to at most `capacity`.

    Tasks count from 0, and stations from 1. Where all rises count, they are part of the times.
    Every rise is a multiple of the denominator of `gamma`. No task asks less of an `uncertain`
    station than of an `ordinary` one.
    """

    ordinary: Demands
    uncertain: Demands
    uncertain_stations: tuple[int, ...]
    gamma: Fraction
    capacity: int

    def passes(self, load: Iterable[int], station: int) -> bool:
        """Tell whether some tasks pass at a station."""
        times, rises = self.uncertain if station in self.uncertain_stations else self.ordinary
        tasks = list(load)
        overrun = largest_sum([rise for task in tasks for rise in rises[task]], self.gamma)
        return sum(map(times.__getitem__, tasks)) + overrun <= self.capacity

    @property
    def plain_capacity(self) -> int | None:
        """The capacity within which the ordinary times alone decide, if there is such a one."""
        if self.uncertain_stations:
            return None
        # With gamma 1 and equal rises, every station has the same overrun.
        largest = {own[:1] for own in self.ordinary.rises}
        if largest == {()} or (self.gamma == 1 and len(largest) == 1):
            return self.capacity - sum(largest.pop())
        return None

    @property
    def size_capacity(self) -> int:
        """The most that a load which passes can have of the `sizes`."""
        if any(self.uncertain.rises):
            return 1 << _SIZE_BITS - 1
        return max(1, self.capacity >> max(0, self.capacity.bit_length() - _SIZE_BITS))

    def sizes(self, demands: Demands) -> list[int]:
        """Return the times, inflated by as much of the rises as surely counts, on a new scale.

        A load with task j has a time of at most the room that j's own rises leave. So the shares
        s[j] = time / room add up to at most 1, and each task may be charged its ``gamma * s[j]``
        largest rises. A task that does not pass alone gets more than `size_capacity`.
        """
        full, capacity = self.size_capacity, self.capacity
        # Without rises the sizes stay as they are, so that the kernel can find their unit.
        unit = (any(self.uncertain.rises) and math.gcd(*demands.times)) or 1
        sizes: dict[tuple[int, tuple[int, ...]], int] = {}
        for time, rises in set(tasks := list(zip(*demands, strict=True))):
            room = (capacity - largest_sum(rises, self.gamma)) // unit * unit
            if time > room:
                size = full + 1
            elif not time:
                size = 0
            elif self.gamma == 1:
                size = time * full // room
            else:
                charge = largest_sum(rises, self.gamma * time / room) if rises else 0
                size = (time + charge) * full // capacity
            sizes[time, rises] = size
        return list(map(sizes.__getitem__, tasks))


def overruns_of(test: MarginTest, bundles: Bundles) -> tuple[Overruns, int]:
    """Return the test for bundles, and the number by which that multiplies all times."""
    gamma = test.gamma
    if gamma is not None and gamma >= len(test.uncertain_weights):
        gamma = None
    step, stretch = test.drift.as_integer_ratio()
    parts = 1 if gamma is None else gamma.denominator
    base = math.lcm(test.times.scale, test.scale)
    scale = base * stretch * parts
    per_time, per_weight = scale // test.times.scale, base // test.scale * step * parts
    times = [total * per_time for total in bundles.totals(test.times)]
    members = bundles.members()

    def demands(weights: Mapping[Task, int]) -> Demands:
        rises = [
            sorted((weights[task] * per_weight for task in own if task in weights), reverse=True)
            for own in members
        ]
        if gamma is not None:
            return Demands(tuple(times), tuple(map(tuple, rises)))
        risen = (time + sum(own) for time, own in zip(times, rises, strict=True))
        return Demands(tuple(risen), ((),) * len(times))

    ordinary = demands(test.weights)
    uncertain = demands(test.uncertain_weights) if test.uncertain_stations else ordinary
    capacity = math.floor(test.capacity * scale)
    stations = test.uncertain_stations if uncertain != ordinary else ()
    return Overruns(ordinary, uncertain, stations, gamma or Fraction(1), capacity), scale
