"""The precedence digraph."""

from collections.abc import Iterable, Sequence

import networkx as nx

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_ARCS, MAX_TASKS, MAX_TASKS_WITH_ARCS
from stabrad._model.tasks import Arc, Roster, Task, listed


def checked_arcs(arcs: object, roster: Roster) -> tuple[Arc, ...]:
    """Return the arcs between known tasks, once each, in the order given."""
    if isinstance(arcs, nx.DiGraph):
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
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(len(tasks)))
    graph.add_edges_from(numbered)
    order = []
    try:
        for i in nx.lexicographical_topological_sort(graph):
            order.append(i)
    except nx.NetworkXUnfeasible:
        graph.remove_nodes_from(order)
        cycle = " -> ".join(str(tasks[i]) for i in _cycle(graph))
        raise InputError(f"the precedence has a cycle: {cycle}") from None
    return tuple(tasks[i] for i in order)


def _cycle(graph: "nx.DiGraph[int]") -> list[int]:
    # Every node left has a predecessor, so walking back must repeat. This is linear,
    # where networkx.find_cycle can be quadratic.
    walk: dict[int, int] = {}
    node = min(graph)
    while node not in walk:
        walk[node] = len(walk)
        node = min(graph.predecessors(node))
    return [node, *reversed(list(walk)[walk[node] :])]
