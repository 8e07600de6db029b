"""A lower bound on the makespan, which answers many questions in far less time than CP-SAT."""

import math
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush

from stabrad import Instance
from stabrad.plugin import Task


def one_machine_bound(
    instance: Instance, machines: Sequence[Sequence[Task]], times: Mapping[Task, int]
) -> int:
    """Return the longest of Jackson's preemptive schedules, one for each machine.

    An operation's head and tail are the work that its job has before and after it. Whenever a
    machine has a choice, it runs the operation of longest tail.
    """
    heads, tails = dict.fromkeys(times, 0), dict.fromkeys(times, 0)
    rank = {task: place for place, task in enumerate(instance.order)}
    arcs = sorted(instance.precedence, key=lambda arc: rank[arc[0]])
    for before, after in arcs:
        heads[after] = max(heads[after], heads[before] + times[before])
    for before, after in reversed(arcs):
        tails[before] = max(tails[before], times[after] + tails[after])
    return max(_jackson([(heads[t], times[t], tails[t]) for t in tasks]) for tasks in machines)


def _jackson(operations: list[tuple[int, int, int]]) -> int:
    ready: list[tuple[int, int]] = []
    now = makespan = 0
    operations.sort(reverse=True)
    while operations or ready:
        if not ready:
            now = max(now, operations[-1][0])
        while operations and operations[-1][0] <= now:
            _, time, tail = operations.pop()
            heappush(ready, (-tail, time))
        priority, left = heappop(ready)
        if now + left <= (release := operations[-1][0] if operations else math.inf):
            now += left
            makespan = max(makespan, now - priority)
        else:
            heappush(ready, (priority, now + left - int(release)))
            now = int(release)
    return makespan
