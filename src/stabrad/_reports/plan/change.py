"""What a plan has to say."""

from fractions import Fraction
from functools import cached_property

import attrs

from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task


@attrs.frozen(slots=False)
class Change:
    """A line's `new` balance, and the `old` one, which may lack some tasks.

    It is `ordered` if the order of the tasks within a station matters.
    """

    line: Instance
    new: Balance
    old: Balance | None = None
    takt: Fraction | None = None
    ordered: bool = False

    @cached_property
    def moved(self) -> frozenset[Task]:
        """The tasks that change their station. To place a new task is no move."""
        if self.old is None:
            return frozenset()
        had = {task for station in self.old for task in station}
        return frozenset(had - _staying(self.old, self.new))


def _staying(old: Balance, new: Balance) -> set[Task]:
    """Match the shorter balance into the longer, in order, so that most tasks stay."""
    short, long = sorted((old, new), key=len)
    # For each number of stations skipped so far, the most tasks that can stay.
    best: list[tuple[Task, ...]] = [()] * (len(long) - len(short) + 1)
    for k, station in enumerate(map(set, short)):
        leader = best[0]
        for skipped, before in enumerate(list(best)):
            leader = max(leader, before, key=len)
            best[skipped] = leader + tuple(station.intersection(long[k + skipped]))
    most = max(best, key=len)
    return set(most)
