"""A `MarginTest` in the form that the searches take, and the sizes on which their bounds work."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple, Self

from stabrad._model.ball import sum_of_largest
from stabrad._model.tasks import Task
from stabrad._search.bundles import Bundles
from stabrad._search.robust.margin_test import MarginTest
from stabrad._search.vectors.products import Term

_SIZE_BITS = 39
"""Sizes stay below what the kernel takes on its longest line, with a bit to spare."""


class IntervalTimes(NamedTuple):
    """Each task's nominal time at one type of station, and its rises in descending order."""

    times: tuple[int, ...]
    rises: tuple[tuple[int, ...], ...]

    @classmethod
    def certain(cls, times: Iterable[int]) -> Self:
        """Return times that do not rise."""
        times = tuple(times)
        return cls(times, ((),) * len(times))


class RobustKnapsack(NamedTuple):
    """A load passes if its times and its `gamma` largest rises add up to at most `capacity`.

    This is Bertsimas and Sim's robust knapsack constraint. Those rises are the load's *protection*.
    Tasks count from 0, and stations from 1. Where all rises count, they are part of the times.
    Every rise is a multiple of the denominator of `gamma`. No task asks less of an `uncertain`
    station than of an `ordinary` one.
    """

    ordinary: IntervalTimes
    uncertain: IntervalTimes
    uncertain_stations: tuple[int, ...]
    gamma: Fraction
    capacity: int

    def passes(self, load: Iterable[int], station: int) -> bool:
        """Tell whether some tasks pass at a station."""
        return self.needed(load, station) <= self.capacity

    def needed(self, load: Iterable[int], station: int) -> Fraction | int:
        """Return the time and the protection of some tasks at a station."""
        times, rises = self.uncertain if station in self.uncertain_stations else self.ordinary
        tasks = list(load)
        protection = sum_of_largest([rise for task in tasks for rise in rises[task]], self.gamma)
        return sum(map(times.__getitem__, tasks)) + protection

    @property
    def plain_capacity(self) -> int | None:
        """The capacity within which the ordinary times alone decide, if there is such a one."""
        if self.uncertain_stations:
            return None
        # With gamma 1 and equal rises, every station has the same protection.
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

    def charged_times(self) -> list[int]:
        """Return the ordinary times with the charges of `sizes`, on their own scale.

        No load that passes has more of them than its time and its protection. Each task must pass
        alone.
        """
        charged = []
        for time, rises in zip(*self.ordinary, strict=True):
            charge: Fraction | int = 0
            if time and rises:
                room = self.capacity - sum_of_largest(rises, self.gamma)
                charge = sum_of_largest(rises, self.gamma * time / room)
            charged.append(time + int(charge))
        return charged

    def sizes(self, intervals: IntervalTimes) -> list[int]:
        """Return the times, inflated by as much of the rises as surely counts, on a new scale.

        A load with task j has a time of at most the room that j's own rises leave. So the shares
        s[j] = time / room add up to at most 1, and each task may be charged its ``gamma * s[j]``
        largest rises. A task that does not pass alone gets more than `size_capacity`.
        """
        full, capacity = self.size_capacity, self.capacity
        # Without rises the sizes stay as they are, so that the kernel can find their unit.
        unit = (any(self.uncertain.rises) and math.gcd(*intervals.times)) or 1
        sizes: dict[tuple[int, tuple[int, ...]], int] = {}
        for time, rises in set(tasks := list(zip(*intervals, strict=True))):
            room = (capacity - sum_of_largest(rises, self.gamma)) // unit * unit
            if time > room:
                size = full + 1
            elif not time:
                size = 0
            elif self.gamma == 1:
                size = time * full // room
            else:
                charge = sum_of_largest(rises, self.gamma * time / room) if rises else 0
                size = (time + charge) * full // capacity
            sizes[time, rises] = size
        return list(map(sizes.__getitem__, tasks))


def knapsacks_of(test: MarginTest, bundles: Bundles) -> tuple[list[RobustKnapsack], int]:
    """Return the test of each load of a station, and the number by which they multiply all times.

    Their tasks are the bundles, and their capacity is that of a crew of 1.
    """
    step, stretch = test.drift.as_integer_ratio()
    gamma = test.gamma
    if gamma is not None and gamma >= len(test.uncertain_weights):
        gamma = None
    parts = 1 if gamma is None else gamma.denominator
    base = math.lcm(test.times.scale, test.scale)
    scale = base * stretch * parts
    per_time, per_weight = scale // test.times.scale, base // test.scale * step * parts
    scale *= test.loads.scale
    capacity, members, units = (
        math.floor(test.capacity * scale),
        bundles.members(),
        test.times.units,
    )

    def intervals(terms: list[list[Term]], weights: Mapping[Task, int]) -> IntervalTimes:
        times = [sum([units[key] * share for key, share in own]) * per_time for own in terms]
        rises = [
            sorted([weights[key] * share * per_weight for key, share in own if key in weights])
            for own in terms
        ]
        if gamma is not None:
            return IntervalTimes(tuple(times), tuple(tuple(own[::-1]) for own in rises))
        return IntervalTimes.certain(t + sum(own) for t, own in zip(times, rises, strict=True))

    knapsacks = []
    for by_task in test.loads.terms:
        terms = [[term for task in own for term in by_task[task]] for own in members]
        ordinary = intervals(terms, test.weights)
        uncertain = (
            intervals(terms, test.uncertain_weights) if test.uncertain_stations else ordinary
        )
        stations = test.uncertain_stations if uncertain != ordinary else ()
        knapsacks.append(
            RobustKnapsack(ordinary, uncertain, stations, gamma or Fraction(1), capacity)
        )
    return knapsacks, scale
