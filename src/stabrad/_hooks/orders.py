"""The usual parts of a model in which order matters: who runs before whom, and who directly.

Each part is posted once on a model, however often it is asked for, so the assignment and the
objective share it. stabrad reads the order of a solution off whichever parts are there.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import combinations, pairwise, permutations
from typing import Any

from stabrad._hooks.slots import Choices
from stabrad._model.budget import poll
from stabrad._model.tasks import Balance, Task
from stabrad._tuning import Models


def machine_order(model: Any, x: Choices) -> Mapping[tuple[Task, Task], Any]:
    """Return a literal for each pair ``(a, b)``: true where a runs before b on the same machine.

    Other tasks may run between the two. On different machines, neither is before the other.
    """
    if x._before or len(x.tasks) < 2:
        return x._before
    before = x._before
    for a, b in combinations(x.tasks, 2):
        poll()
        before[a, b] = model.new_bool_var("")
        before[b, a] = ~before[a, b] if x.stations == 1 else model.new_bool_var("")
        shared = before[a, b] + before[b, a]
        for k in range(x.stations) if x.stations > 1 else ():
            model.add(shared >= x.at(a, k) + x.at(b, k) - 1)
            model.add(shared <= 1 - x.at(a, k) + x.at(b, k))
    _forbid_cycles(model, x)
    for station in x._next:
        _follow_order(model, x, station)
    return before


def successors(model: Any, x: Choices, station: int) -> Mapping[tuple[Task | None, Task], Any]:
    """Return a literal for each pair ``(a, b)``: true where b directly follows a on one machine.

    ``(None, b)`` is true where b is the first on that machine, which is counted from 0.
    """
    if station not in range(x.stations):
        raise ValueError(f"the model has the stations 0 to {x.stations - 1}, and no {station}")
    if station in x._next:
        return x._next[station]
    if _has_places(x):
        machine_order(model, x)
    # A circuit starts and ends at node 0, and a node that is left out has a loop.
    node: dict[Task | None, int] = {None: 0} | {task: k for k, task in enumerate(x.tasks, 1)}
    is_idle = model.new_bool_var("")
    arcs = [(0, 0, is_idle)]
    follows = x._next[station] = {}
    for b in x.tasks:
        poll()
        is_here = model.new_bool_var("")
        model.add(is_here == x.at(b, station))
        model.add_implication(is_idle, ~is_here)
        arcs += [(node[b], node[b], ~is_here), (node[b], 0, model.new_bool_var(""))]
        for a in (a for a in node if a != b):
            follows[a, b] = model.new_bool_var("")
            arcs.append((node[a], node[b], follows[a, b]))
    model.add_circuit(arcs)
    _follow_order(model, x, station)
    return follows


def ranks(x: Choices, value: Callable[[Any], int]) -> Mapping[Task, int]:
    """Return how many tasks run before each in a solution, as far as these parts tell."""
    if x._before:
        return Counter(b for (_, b), literal in x._before.items() if value(literal))
    found: dict[Task, int] = {}
    for follows in x._next.values():
        after = {a: b for (a, b), literal in follows.items() if value(literal)}
        task = None
        for rank in range(len(after)):
            task = after[task]
            found[task] = rank
    return found


def literals_of(x: Choices, balance: Balance) -> Iterator[Any]:
    """Yield literals of these parts that are true just where the stations have a given order."""
    for station, tasks in enumerate(balance):
        if x._before:
            yield from map(x._before.__getitem__, pairwise(tasks))
        elif station in x._next:
            yield from map(x._next[station].__getitem__, zip((None, *tasks), tasks, strict=False))


def _has_places(x: Choices) -> bool:
    return any(slot.place for slot in x.slots)


def _forbid_cycles(model: Any, x: Choices) -> None:
    before = x._before
    is_short = len(x.tasks) <= Models.most_tasks_for_triangles
    if is_short and x.stations > 1 and not _has_places(x):
        # Where every two tasks are ordered, a cycle holds one of three.
        for a, b, c in combinations(x.tasks, 3):
            poll()
            model.add_bool_or([~before[a, b], ~before[b, c], ~before[c, a]])
            model.add_bool_or([~before[b, a], ~before[c, b], ~before[a, c]])
        return
    behind = {task: model.new_int_var(0, len(x.tasks) - 1, "") for task in x.tasks}
    for task in x.tasks if _has_places(x) else ():
        model.add(behind[task] == sum(slot.place * x[task, slot] for slot in x.slots))
    for a, b in permutations(x.tasks, 2):
        poll()
        model.add(behind[a] > behind[b]).only_enforce_if(before[a, b])


def _follow_order(model: Any, x: Choices, station: int) -> None:
    """Make the two parts agree, if a model has both."""
    for (a, b), literal in x._next[station].items() if x._before else ():
        if a is not None:
            model.add_implication(literal, x._before[a, b])
