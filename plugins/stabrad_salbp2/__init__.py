"""SALBP-2: the least cycle time on a given number of stations."""

from collections.abc import Iterator

from stabrad import InputError, Instance
from stabrad.plugin import (
    AssignmentHints,
    Balance,
    Budget,
    Goal,
    LargestLoad,
    Objective,
    ObjectiveHints,
    Packer,
    SearchHints,
    SearchingAssignment,
    SlotModel,
    StationTest,
    SupportsOrder,
    SupportsSlotModels,
    SupportsStationSearch,
    check_line,
    hookimpl,
    line_model,
    partitions,
    station_count,
)

__all__ = ["stabrad_assignment", "stabrad_objective"]


class _FixedStations(
    SearchingAssignment,
    SupportsStationSearch,
    SupportsSlotModels,
    SupportsOrder,
    AssignmentHints,
    SearchHints,
):
    """Exactly m non-empty stations, with no arc pointing back."""

    order_matters = False
    straight_line = True
    all_partitions = True
    goal_fields = ("max_load", "max_stations")

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._stations = station_count(instance)
        self.station_counts = [self._stations]
        self._packer = Packer(instance, rules=True)
        if self._stations > len(instance.times):
            raise InputError(
                f"salbp2 leaves no station empty, so {self._stations} stations are "
                f"too many for {len(instance.times)} tasks"
            )

    def check(self, balance: Balance) -> None:
        if len(balance) != self._stations:
            raise InputError(
                f"the balance has {len(balance)} stations, but the line has {self._stations}"
            )
        check_line(self._instance, balance)

    def balances(self) -> Iterator[Balance]:
        return partitions(self._instance, self._stations, self._stations)

    def slot_models(self) -> list[SlotModel]:
        return [line_model(self._instance, self._stations)]

    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        return self.search_stations(goal, None, budget)

    def search_stations(
        self, goal: Goal, accept: StationTest | None, budget: Budget
    ) -> Balance | None:
        if goal.max_stations is not None and goal.max_stations < self._stations:
            return None
        return self._packer.pack(
            goal.times,
            budget,
            capacity=goal.max_load,
            stations=self._stations,
            accept=accept,
            exactly=True,
        )


class _CycleTime(LargestLoad, ObjectiveHints):
    objective_name = "cycle time"


@hookimpl
def stabrad_assignment(instance: Instance) -> SearchingAssignment:
    """Return the balances on the instance's number of stations."""
    return _FixedStations(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> Objective:
    """Return the cycle time."""
    return _CycleTime()
