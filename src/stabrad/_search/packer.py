"""The packing search, in the user's task ids and exact numbers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from stabrad._model.budget import Budget
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._search.backend import Backend, make_backend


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

    def pack(
        self,
        times: Times,
        budget: Budget,
        *,
        capacity: Fraction | None = None,
        stations: int | None = None,
    ) -> Balance | None:
        """Return non-empty stations, each in a topological order, or None if none exist.

        No load exceeds `capacity`, and there are at most `stations`. None sets no limit.
        """
        given = times.units
        units = [given[task] for task in self._tasks]
        total = sum(units)
        room = total if capacity is None else min(total, math.floor(capacity * times.scale))
        most = len(units) if stations is None else min(stations, len(units))
        divisor = math.gcd(*units) or 1
        if most < 1 or max(units) > room or total // divisor > most * (room // divisor):
            return None
        loads: Sequence[Sequence[int]] | None = _fill_in_order(units, room, most)
        if loads is None:
            units = [unit // divisor for unit in units]
            loads = self._backend.pack(units, room // divisor, most, budget)
        if loads is None:
            return None
        return tuple(tuple(self._tasks[i] for i in sorted(load)) for load in loads)

    @cached_property
    def _backend(self) -> Backend:
        number = {task: i for i, task in enumerate(self._tasks)}
        return make_backend(len(number), [(number[a], number[b]) for a, b in self._arcs])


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
