"""The precedence digraph."""

import sys
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_ARCS, MAX_TASKS, MAX_TASKS_WITH_ARCS
from stabrad._model.tasks import Arc, Roster, Task, listed


def is_digraph(given: object) -> bool:
    """Tell whether something is a ``networkx.DiGraph``. Whoever has one has imported networkx."""
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(given, networkx.DiGraph)


def checked_arcs(arcs: Any, roster: Roster) -> tuple[Arc, ...]:
    """Return the arcs between known tasks, once each, in the order given."""
    if is_digraph(arcs):
        arcs = arcs.edges()
    checked: dict[Arc, None] = {}
    given = listed(arcs, "the precedence", MAX_ARCS)
    if given and len(roster.position) > MAX_TASKS_WITH_ARCS:
        raise InputError(
            f"{len(roster.position):,} tasks are past the limit of {MAX_TASKS_WITH_ARCS:,} for a "
            f"line with links; without any there may be {MAX_TASKS:,}"
        )
    for number, arc in enumerate(given, 1):
        ends = listed(arc, f"link {number}", MAX_TASKS)
        if len(ends) != 2:
            raise InputError(f"link {number} is {excerpt(ends)}, but must be a pair of tasks")
        before, after = map(roster.get, ends)
        if before is None or after is None:
            where = f"the link {excerpt(ends[0])} -> {excerpt(ends[1])}"
            before, after = (roster.find(end, where) for end in ends)
        checked[before, after] = None
    return tuple(checked)


def topological_order(tasks: Sequence[Task], arcs: Iterable[Arc]) -> tuple[Task, ...]:
    """Return the tasks, each after its predecessors and otherwise in the order given."""
    position = {task: i for i, task in enumerate(tasks)}
    numbered = [(position[before], position[after]) for before, after in arcs]
    if all(before < after for before, after in numbered):
        return tuple(tasks)
    # Kahn's method. Importing networkx for it would take longer than a small line's whole answer.
    successors: list[list[int]] = [[] for _ in tasks]
    waiting = [0] * len(tasks)
    for before, after in numbered:
        successors[before].append(after)
        waiting[after] += 1
    order, ready = [], [i for i, count in enumerate(waiting) if not count]
    while ready:
        order.append(i := heappop(ready))
        for after in successors[i]:
            waiting[after] -= 1
            if not waiting[after]:
                heappush(ready, after)
    if len(order) < len(tasks):
        left = [(before, after) for before, after in numbered if waiting[before]]
        cycle = " -> ".join(str(tasks[i]) for i in _cycle(left))
        raise InputError(f"the precedence has a cycle: {cycle}")
    return tuple(tasks[i] for i in order)


def _cycle(arcs: list[tuple[int, int]]) -> list[int]:
    # Every node left has a predecessor, so walking back must repeat.
    first_before = {after: before for before, after in sorted(arcs, reverse=True)}
    walk: dict[int, int] = {}
    node = min(first_before)
    while node not in walk:
        walk[node] = len(walk)
        node = first_before[node]
    return [node, *reversed(list(walk)[walk[node] :])]
