"""What a plan has to say."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property

import attrs

from stabrad._analyses.rebalancing.moves import Start
from stabrad._model.instance import Instance, with_checked
from stabrad._model.tasks import Balance, Roster, Task, continued_names, crew_of, station_names
from stabrad._readers.tables.columns.pins import StationPlaces
from stabrad._results.rebalance import Transfer


@attrs.frozen(slots=False)
class Change:
    """A line's `new` balance, and the `old` one, which may lack some tasks.

    Attributes
    ----------
    ordered
        Whether the order of the tasks within a station matters.
    origins
        For each new station, its number in the old balance, or None if it is opened. Without
        these, a station has the name of its place in the line.
    """

    line: Instance
    new: Balance
    old: Balance | None = None
    takt: Fraction | None = None
    ordered: bool = False
    origins: Sequence[int | None] | None = None

    @cached_property
    def old_names(self) -> list[str]:
        """What the stations of the old balance are called."""
        return station_names(self.line.station_names, len(self.old or ()))

    @cached_property
    def names(self) -> list[str]:
        """What the stations of the new balance are called."""
        if self.origins is None:
            return station_names(self.line.station_names, len(self.new))
        return continued_names(self.old_names, self.origins)

    @cached_property
    def home(self) -> dict[Task, str]:
        """The name of each task's new station."""
        return _homes(self.new, self.names)

    @cached_property
    def old_home(self) -> dict[Task, str]:
        """The name of each task's old station, if it had one."""
        return _homes(self.old or (), self.old_names)

    @cached_property
    def moved(self) -> frozenset[Task]:
        """The tasks that change their station. To place a new task is no move."""
        return frozenset(task for task, name in self.old_home.items() if name != self.home[task])

    @cached_property
    def work(self) -> list[Sequence[Task]]:
        """Each new station's tasks, in an order in which they can be done."""
        rank = {task: i for i, task in enumerate(self.line.order)}
        return [each if self.ordered else sorted(each, key=rank.__getitem__) for each in self.new]

    @cached_property
    def loads(self) -> list[Fraction]:
        """The sum of the `times` in each new station."""
        return [sum((self.times[task] for task in tasks), Fraction()) for tasks in self.new]

    @property
    def is_paced(self) -> bool:
        """Whether the line has crews or products, so that a station's pace is no plain load."""
        return self.line.max_crew > 1 or bool(self.line.products)

    @cached_property
    def paces(self) -> list[Fraction]:
        """Each new station's load, divided by its crew."""
        return [load / crew_of(tasks) for load, tasks in zip(self.loads, self.new, strict=True)]

    @cached_property
    def product_loads(self) -> dict[str, list[Fraction]]:
        """Each product's load in each new station."""
        table = self.line.product_times or {}
        return {
            name: [Fraction(sum(table[t].get(name, 0) for t in tasks)) for tasks in self.new]
            for name in self.line.products
        }

    @cached_property
    def heaviest(self) -> list[str]:
        """The product that sets each new station's pace, on a line with products and no mix."""
        if not self.line.products or self.line.mix:
            return []
        loads = zip(*self.product_loads.values(), strict=True)
        return [self.line.products[each.index(max(each))] for each in loads]

    @cached_property
    def times(self) -> Mapping[Task, Fraction]:
        """Each task's part in its station's load: that of the `heaviest` product, or of the mix."""
        if not self.heaviest or (table := self.line.product_times) is None:
            return self.line.times
        pairs = zip(self.new, self.heaviest, strict=True)
        return {task: table[task].get(name, Fraction()) for tasks, name in pairs for task in tasks}

    @cached_property
    def old_crews(self) -> dict[str, int]:
        """The people at each station of the old balance, by its name."""
        return dict(zip(self.old_names, map(crew_of, self.old or ()), strict=True))

    @cached_property
    def crews(self) -> dict[str, int]:
        """The people at each station of the new balance, by its name."""
        return dict(zip(self.names, map(crew_of, self.new), strict=True))

    @cached_property
    def transfers(self) -> list[Transfer]:
        """The changes of people, on a line with crews."""
        if self.old is None or self.line.max_crew == 1:
            return []
        places = {name: k for k, name in enumerate(self.old_names)}
        start = Start(self.old, Roster(self.line.times))
        return start.transfers(self.new, tuple(map(places.get, self.names)))

    @cached_property
    def planned(self) -> Instance:
        """The line that the plan must be read as."""
        rules = attrs.evolve(self.line.rules, stations=self._pins())
        is_numbered = self.names == station_names((), len(self.new))
        names = () if is_numbered else tuple(self.names)
        return with_checked(self.line, balance=self.new, station_names=names, rules=rules)

    def with_other_pins(self) -> list[Task]:
        """Return the tasks whose pins name other stations in the plan than in the line."""
        before, after = self._pinned_names(self.line), self._pinned_names(self.planned)
        return [task for task, names in before.items() if names != after.get(task)]

    def _pins(self) -> dict[Task, tuple[int, ...]]:
        """Return the pins by the places of the new stations.

        A pin follows its stations by name. The search counts places, though, so where stations
        have closed or opened before it the balance may meet a pin only by its places.
        """
        places = {name: k for k, name in enumerate(self.names, 1)}
        counts_on = StationPlaces(self.names).counts_from_one
        pins = {}
        for task, names in self._pinned_names(self.line).items():
            given = self.line.rules.stations[task]
            if self.home[task] in names:
                within = [places[name] for name in names if name in places]
            else:
                within = [k for k in given if k <= len(self.new)]
            # Only a number can tell a station beyond the last.
            beyond = [k for k in given if k > len(self.new) and counts_on]
            if allowed := tuple(sorted({*within, *beyond})):
                pins[task] = allowed
        return pins

    @staticmethod
    def _pinned_names(line: Instance) -> dict[Task, set[str]]:
        pins = line.rules.stations
        names = station_names(line.station_names, max(map(max, pins.values()), default=0))
        return {task: {names[k - 1] for k in places} for task, places in pins.items()}


def _homes(balance: Balance, names: list[str]) -> dict[Task, str]:
    return {task: name for name, tasks in zip(names, balance, strict=True) for task in tasks}
