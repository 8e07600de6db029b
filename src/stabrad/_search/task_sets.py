"""Sets of tasks as the bits of an int, with a line's arcs and rules in that form.

Tasks are numbered from 0 in a topological order. The Python fallback and rebalancing share these.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from stabrad._search.station_rules import StationRules


def as_set(tasks: Iterable[int]) -> int:
    """Return the set of some distinct tasks."""
    return sum(1 << task for task in tasks)


def members(tasks: int) -> Iterator[int]:
    """Yield the tasks of a set."""
    while tasks:
        lowest = tasks & -tasks
        yield lowest.bit_length() - 1
        tasks ^= lowest


def partners(count: int, groups: Iterable[Iterable[int]]) -> list[int]:
    """Return, for each task, the other tasks of all the groups that it is in."""
    found = [0] * count
    for group in map(as_set, groups):
        for task in members(group):
            found[task] |= group ^ 1 << task
    return found


def followers(
    count: int, arcs: Sequence[tuple[int, int]], tick: Callable[[], None] = lambda: None
) -> list[int]:
    """Return, for each task, all that it leads to. The arcs all point up, or all point down."""
    found = [0] * count
    for before, after in sorted(arcs, reverse=bool(arcs) and arcs[0][0] < arcs[0][1]):
        tick()
        found[before] |= found[after] | 1 << after
    return found


class RuleSets:
    """The rules on which tasks may share a station, and on where they may stand.

    Attributes
    ----------
    apart
        For each task, those that must not share its station.
    kinds
        The tasks of each kind, if the kinds in a station are limited.
    pins
        For some tasks, the stations that they may use, counted from 0.
    """

    def __init__(self, count: int, rules: StationRules | None) -> None:
        rules = rules or StationRules((), (), 0)
        self.apart, self.max_kinds = partners(count, rules.apart), rules.max_kinds
        self.pins = {task: {k - 1 for k in allowed} for task, allowed in rules.pins}
        self.kinds = [0] * len({kind for own in rules.kinds for kind in own})
        numbers: dict[int, int] = {}
        for task, own in enumerate(rules.kinds):
            for kind in own:
                self.kinds[numbers.setdefault(kind, len(numbers))] |= 1 << task

    def kinds_in(self, tasks: int) -> int:
        """Return how many kinds some tasks have."""
        return sum(1 for kind in self.kinds if kind & tasks)

    def is_mixed(self, tasks: int) -> bool:
        """Tell whether tasks are of more kinds than a station may hold."""
        return self.kinds_in(tasks) > self.max_kinds

    def allow(self, tasks: int, station: int) -> bool:
        """Tell whether some tasks may make up a station."""
        return not self.is_mixed(tasks) and not any(
            self.apart[task] & tasks or station not in self.pins.get(task, (station,))
            for task in members(tasks)
        )
