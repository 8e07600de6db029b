"""The packing search, in the user's task ids and exact numbers."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial

from stabrad._hooks.protocols import StationTest
from stabrad._model.budget import Budget
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._search.backend import Backend, make_backend, memory_for_states
from stabrad._search.grid import Grid, find_grid
from stabrad._search.twin import Twin


class Packer:
    """Decides whether times fit some stations of one capacity, with no arc pointing back.

    Parameters
    ----------
    instance
        Gives the tasks and the arcs.
    arcs
        False ignores the instance's arcs.
    """

    def __init__(self, instance: Instance, *, arcs: bool = True) -> None:
        self._tasks = instance.order if arcs else instance.tasks
        self._arcs = instance.precedence if arcs else ()
        self._nominal = instance.times

    def pack(
        self,
        times: Times,
        budget: Budget,
        *,
        capacity: Fraction | None = None,
        stations: int | None = None,
        accept: StationTest | None = None,
    ) -> Balance | None:
        """Return non-empty stations, each in a topological order, or None if none exist.

        No load exceeds `capacity`, and there are at most `stations`. None sets no limit.
        With `accept`, every station must pass that test, which must pass any part of a station
        that it passes. That search runs in Python, and suits some dozens of tasks.
        """
        units = list(map(times._units.__getitem__, self._tasks))
        total = sum(units)
        room = total
        if capacity is not None:
            numerator, denominator = capacity.as_integer_ratio()
            room = min(total, numerator * times.scale // denominator)
        most = len(units) if stations is None else min(stations, len(units))
        divisor = math.gcd(*units) or 1
        if most < 1 or max(units) > room or total // divisor > most * (room // divisor):
            return None
        # A room of 0 gets here only if all times are 0, and the searches need a positive one.
        room = room // divisor or 1
        if divisor > 1:
            units = [unit // divisor for unit in units]
        loads: Sequence[Sequence[int]] | None
        if accept is not None:
            loads = self._twin.pack(
                units, room, most, budget, accept=lambda load: accept(self._named(load))
            )
        else:
            grid = partial(self._grid, units, times.scale, divisor)
            loads = _fill_in_order(units, room, most) or self._backend.pack(
                units, room, most, budget, grid
            )
        return None if loads is None else tuple(self._named(sorted(load)) for load in loads)

    def _grid(self, units: list[int], scale: int, divisor: int) -> Grid:
        nominal = [self._nominal.units[task] for task in self._tasks]
        return find_grid(units, nominal, Fraction(scale, divisor * self._nominal.scale))

    def _named(self, load: Iterable[int]) -> tuple[Task, ...]:
        return tuple(map(self._tasks.__getitem__, load))

    def _numbered_arcs(self) -> list[tuple[int, int]]:
        number = {task: i for i, task in enumerate(self._tasks)}
        return [(number[before], number[after]) for before, after in self._arcs]

    @cached_property
    def _backend(self) -> Backend:
        return make_backend(len(self._tasks), self._numbered_arcs())

    @cached_property
    def _twin(self) -> Twin:
        return Twin(len(self._tasks), self._numbered_arcs(), memory_for_states())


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
