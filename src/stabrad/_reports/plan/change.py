"""What a plan has to say."""

from fractions import Fraction
from functools import cached_property

import attrs

from stabrad._analyses.rebalancing.moves import Start
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Roster, Task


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
        start = Start(self.old, Roster(self.line.times))
        changes = start.changes(self.new, start.match(self.new)[1])
        return frozenset(each.task for each in changes if each.from_station is not None)
