"""Merges the tasks that must share a station into bundles, which the searches treat as one task.

The bundles are the strongly connected components of the arcs, with each ``together`` group linked
in a circle.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from stabrad._model.errors import InputError
from stabrad._model.rules import Rules
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._search.station_rules import StationRules


class Bundles:
    """A line's tasks in bundles, which are numbered from 0 in a topological order.

    A bundle is a single task, or a `together` group with all that the arcs force into its station.
    On a U, such a group may stand on both legs, around tasks of later stations. There each task is
    a bundle of its own, and the groups stay in the `rules`.

    Attributes
    ----------
    is_contradictory
        Whether some bundle breaks a rule wherever it stands.
    rules
        The other rules, with bundles for tasks, or None if they forbid nothing.
    """

    def __init__(
        self,
        tasks: Sequence[Task],
        arcs: Sequence[tuple[Task, Task]],
        rules: Rules,
        *,
        is_u: bool = False,
    ) -> None:
        self._tasks, self._arcs = tasks, arcs
        self._members = _merge(tasks, arcs, rules.together) if rules.together and not is_u else None
        self.count = len(self._members or tasks)
        self.is_contradictory = False
        self.rules = self._translate(rules) if rules else None
        if rules.together and is_u:
            self._tie(Bundles(tasks, (), rules))

    def named(self, load: Iterable[int]) -> tuple[Task, ...]:
        """Return the tasks of some bundles, in a topological order."""
        if self._members is not None:
            load = [member for bundle in load for member in self._members[bundle]]
        return tuple(map(self._tasks.__getitem__, sorted(load)))

    def members(self) -> list[tuple[Task, ...]]:
        """Return the tasks of each bundle."""
        if self._members is None:
            return [(task,) for task in self._tasks]
        return [self.named([bundle]) for bundle in range(self.count)]

    def totals(self, times: Times) -> list[int]:
        """Return each bundle's total of some times' units."""
        try:
            units = list(map(times._units.__getitem__, self._tasks))
        except KeyError as missing:
            raise InputError(f"the times to pack have none for task {missing.args[0]}") from None
        if self._members is None:
            return units
        return [sum(map(units.__getitem__, members)) for members in self._members]

    def homes(self, balance: Balance) -> list[int]:
        """Return each bundle's place among the non-empty stations of a balance that splits none."""
        homes = [0] * self.count
        for place, station in enumerate(filter(None, balance)):
            for task in station:
                homes[self._home[task]] = place
        return homes

    def arcs(self) -> list[tuple[int, int]]:
        """Return the arcs between bundles."""
        home = self._home
        arcs = [(home[before], home[after]) for before, after in self._arcs]
        if self._members is None:
            return arcs
        return [(before, after) for before, after in dict.fromkeys(arcs) if before != after]

    @cached_property
    def _home(self) -> dict[Task, int]:
        if self._members is None:
            return {task: i for i, task in enumerate(self._tasks)}
        return {self._tasks[i]: home for home, each in enumerate(self._members) for i in each}

    def _tie(self, groups: "Bundles") -> None:
        """Add to the rules that each bundle of the same line without arcs stays together."""
        self.is_contradictory |= groups.is_contradictory
        together = tuple(tuple(own) for own in groups._members or () if len(own) > 1)
        self.rules = (self.rules or StationRules((), ((),) * self.count, 0))._replace(
            together=together
        )

    def _translate(self, rules: Rules) -> StationRules | None:
        home = self._home
        apart = [tuple(sorted({home[task] for task in group})) for group in rules.apart]
        pins: dict[int, set[int]] = {}
        for task, allowed in rules.stations.items():
            pins.setdefault(home[task], set(allowed)).intersection_update(allowed)
        numbers = {kind: i for i, kind in enumerate(dict.fromkeys(rules.kinds.values()))}
        kinds: list[set[int]] = [set() for _ in range(self.count)]
        max_kinds = rules.max_kinds or len(numbers)
        if limits_kinds := max_kinds < len(numbers):
            for task, kind in rules.kinds.items():
                kinds[home[task]].add(numbers[kind])
        self.is_contradictory = (
            sum(map(len, apart)) < sum(map(len, rules.apart))
            or not all(pins.values())
            or max(map(len, kinds)) > max_kinds
        )
        if not (apart or pins or limits_kinds):
            return None
        return StationRules(
            apart=tuple(dict.fromkeys(apart)),
            kinds=tuple(tuple(sorted(own)) for own in kinds),
            max_kinds=max_kinds,
            pins=tuple((bundle, tuple(sorted(allowed))) for bundle, allowed in pins.items()),
        )


def _merge(
    tasks: Sequence[Task], arcs: Sequence[tuple[Task, Task]], together: Iterable[Sequence[Task]]
) -> list[list[int]]:
    """Return the places in `tasks` of each bundle's members."""
    import networkx as nx

    # With a group's tasks linked both ways, all tasks on a cycle must share a station.
    links = [pair for group in together for pair in pairwise([*group, group[0]])]
    place = {task: i for i, task in enumerate(tasks)}
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(len(tasks)))
    graph.add_edges_from((place[before], place[after]) for before, after in [*arcs, *links])
    merged = nx.condensation(graph)
    members = {node: sorted(data["members"]) for node, data in merged.nodes.items()}
    order = nx.lexicographical_topological_sort(merged, key=lambda node: members[node][0])
    return [members[node] for node in order]
