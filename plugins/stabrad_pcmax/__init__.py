"""P||Cmax: the least makespan on identical parallel machines."""

from collections.abc import Collection, Iterator
from functools import partial

from stabrad import InputError, Instance
from stabrad.plugin import (
    AssignmentHints,
    Balance,
    Budget,
    Goal,
    LargestLoad,
    Objective,
    Packer,
    SearchHints,
    SearchingAssignment,
    SlotModel,
    StationTest,
    SupportsOrder,
    SupportsSlotModels,
    SupportsStationSearch,
    equal_machines,
    hookimpl,
    partitions,
    station_count,
)

__all__ = ["stabrad_assignment", "stabrad_objective"]


class _Machines(
    SearchingAssignment,
    SupportsStationSearch,
    SupportsSlotModels,
    SupportsOrder,
    AssignmentHints,
    SearchHints,
):
    """Any jobs on any of m machines, which may stay idle."""

    ordered = False
    order_matters = False
    goal_fields: Collection[str] = ("max_load", "max_stations")

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._machines = station_count(instance)
        self.station_counts = [self._machines]
        self._packer = Packer(instance, arcs=False, rules=True, idle=True)
        if instance.rules.stations:
            # The packer uses the first k machines, and under pins any k of them might be needed.
            self.goal_fields = ("max_load",)
        if instance.precedence:
            self.notes = [f"pcmax has no precedence; links dropped: {len(instance.precedence)}."]

    def check(self, balance: Balance) -> None:
        if len(balance) > self._machines:
            raise InputError(
                f"the schedule has {len(balance)} machines, but there are only {self._machines}"
            )

    def balances(self) -> Iterator[Balance]:
        return map(self._with_idle, partitions(self._instance, 1, self._machines, ordered=False))

    def slot_models(self) -> list[SlotModel]:
        units = self._instance.times.units
        longest = sorted(units, key=units.__getitem__, reverse=True)
        return [SlotModel(self._machines, partial(equal_machines, first=longest))]

    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        return self.search_stations(goal, None, budget)

    def search_stations(
        self, goal: Goal, accept: StationTest | None, budget: Budget
    ) -> Balance | None:
        most = (
            self._machines if goal.max_stations is None else min(self._machines, goal.max_stations)
        )
        busy = self._packer.pack(
            goal.times, budget, capacity=goal.max_load, stations=most, accept=accept
        )
        return None if busy is None else self._with_idle(busy)

    def _with_idle(self, busy: Balance) -> Balance:
        return busy + ((),) * (self._machines - len(busy))


@hookimpl
def stabrad_assignment(instance: Instance) -> SearchingAssignment:
    """Return the schedules on the instance's number of machines."""
    return _Machines(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> Objective:
    """Return the makespan."""
    return LargestLoad()
