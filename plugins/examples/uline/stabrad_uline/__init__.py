"""U-line: the least cycle time where each station serves both legs of a U."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import pairwise

from stabrad import InputError, Instance, plugin
from stabrad.plugin import Balance, Budget, Goal, Slot, SlotModel, StationTest, Task, hookimpl

Places = dict[Task, Fraction]


class ULine(
    plugin.SearchingAssignment,
    plugin.SupportsStationSearch,
    plugin.SupportsSlotModels,
    plugin.SearchHints,
):
    """The product's way runs from 0 to 2. A station at depth d < 1 serves it at d and 2 - d."""

    goal_fields = ("max_load", "max_stations")

    def __init__(self, instance: Instance) -> None:
        self.m, self.tasks = plugin.station_count(instance), instance.order
        if not self.m <= len(self.tasks) <= 500:
            raise InputError(f"uline takes from {self.m} tasks, one for each station, up to 500")
        self.arcs = instance.precedence
        self.before = {t: [a for a, b in self.arcs if b == t] for t in self.tasks}
        self.packer = plugin.Packer(instance, rules=True, u_shaped=True)

    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        """Fill the stations from both ends of the precedence graph."""
        return self.search_stations(goal, None, budget)

    def search_stations(
        self, goal: Goal, accept: StationTest | None, budget: Budget
    ) -> Balance | None:
        """Do the same, with stations that pass a test."""
        if goal.max_stations is not None and goal.max_stations < self.m:
            return None
        return self.packer.pack(
            goal.times, budget, capacity=goal.max_load, stations=self.m, accept=accept, exactly=True
        )

    def slot_models(self) -> list[SlotModel]:
        """List the slots as the product passes them: up one leg, and back down the other."""
        way = [Slot(k, 0) for k in range(self.m)] + [Slot(k, 1) for k in range(self.m - 1)][::-1]
        constrain = partial(plugin.keep_precedence, arcs=self.arcs)
        return [SlotModel(self.m, constrain, way, staffed=True)]

    def place(self, task: Task, depth: Fraction, places: Places) -> Fraction | None:
        """Return the station's first place after the predecessors; early never harms."""
        earliest = max((places[other] for other in self.before[task]), default=0)
        return next((place for place in (depth, 2 - depth) if place >= earliest), None)

    def check(self, balance: Balance) -> None:
        """Want m stations, none empty, and a place for every task."""
        if len(balance) != self.m or not all(balance):
            raise InputError(f"a balance needs exactly {self.m} stations, none empty")
        depths = {t: Fraction(k, self.m + 1) for k, tasks in enumerate(balance, 1) for t in tasks}
        places: Places = {}
        for task in self.tasks:
            if (place := self.place(task, depths[task], places)) is None:
                raise InputError(f"task {task} comes before a predecessor on both legs of the U")
            places[task] = place

    def balances(self) -> Iterator[Balance]:
        """Let each task in turn join a station, or open one in any gap."""
        return self._grow({}, [])

    def _grow(self, places: Places, depths: list[Fraction]) -> Iterator[Balance]:
        if not (left := self.tasks[len(places) :]):
            homes = {task: depths.index(min(place, 2 - place)) for task, place in places.items()}
            yield tuple(tuple(task for task in homes if homes[task] == k) for k in range(self.m))
            return
        joined = depths if len(depths) + len(left) > self.m else []
        gaps = pairwise([Fraction(0), *depths, Fraction(1)] if len(depths) < self.m else [])
        for depth in joined + [(a + b) / 2 for a, b in gaps]:
            if place := self.place(left[0], depth, places):
                yield from self._grow(places | {left[0]: place}, sorted({*depths, depth}))


class CycleTime(plugin.LargestLoad, plugin.ObjectiveHints):
    """The largest load, under the name that a line gives it."""

    objective_name = "cycle time"


@hookimpl
def stabrad_assignment(instance: Instance) -> ULine:
    """Return the balances of the U."""
    return ULine(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> plugin.LargestLoad:
    """Return the cycle time."""
    return CycleTime()
