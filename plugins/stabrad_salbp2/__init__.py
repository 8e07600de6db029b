"""SALBP-2: the least cycle time on a given number of stations, or with so many people."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from stabrad import InputError, Instance
from stabrad.plugin import (
    AssignmentHints,
    Balance,
    Budget,
    Goal,
    LargestLoad,
    LargestPace,
    Objective,
    Packer,
    SearchHints,
    SearchingAssignment,
    SlotModel,
    StationTest,
    SupportsOrder,
    SupportsSeveralTimes,
    SupportsSlotModels,
    SupportsStationOptions,
    SupportsStationSearch,
    Task,
    check_line,
    head_count,
    hookimpl,
    line_model,
    partitions,
    station_count,
)

__all__ = ["stabrad_assignment", "stabrad_objective"]


class _FixedStations(
    SearchingAssignment,
    SupportsSeveralTimes,
    SupportsStationOptions,
    SupportsStationSearch,
    SupportsSlotModels,
    SupportsOrder,
    AssignmentHints,
    SearchHints,
):
    """Exactly m non-empty stations, or crews of m people in all, with no arc pointing back."""

    order_matters = False
    straight_line = True
    all_partitions = True
    goal_fields = ("max_load", "max_stations")

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._stations = station_count(instance)
        tasks, largest = len(instance.times), instance.max_crew
        self.station_counts = range(math.ceil(self._stations / largest), self._stations + 1)
        self.head_counts = [self._stations]
        self.station_options = range(1, instance.max_crew + 1)
        self._packer = Packer(instance, rules=True, crews=True, products=True)
        if self._stations > tasks * largest:
            counted = f"people in crews of up to {largest}" if largest > 1 else "stations"
            raise InputError(
                f"salbp2 leaves no station empty, so {self._stations} {counted} are "
                f"too many for {tasks} tasks"
            )

    def several_times(self) -> Mapping[Task, Mapping[str, Fraction]] | None:
        return self._instance.product_times

    def check(self, balance: Balance) -> None:
        if (size := head_count(balance)) != self._stations:
            counted = "people in its crews" if self._instance.max_crew > 1 else "stations"
            raise InputError(f"the balance has {size} {counted}, but the line has {self._stations}")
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


class _CycleTime(LargestLoad):
    objective_name = "cycle time"


class _PacedCycleTime(LargestPace):
    objective_name = "cycle time"


@hookimpl
def stabrad_assignment(instance: Instance) -> SearchingAssignment:
    """Return the balances on the instance's number of stations."""
    return _FixedStations(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> Objective:
    """Return the cycle time."""
    # On a plain line, another plugin's search for `LargestLoad` can then serve this objective.
    is_paced = instance.max_crew > 1 or instance.products
    return _PacedCycleTime(instance) if is_paced else _CycleTime(instance)
