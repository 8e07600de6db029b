"""SALBP-1: the fewest stations within a given cycle time."""

import math
from collections.abc import Iterator
from fractions import Fraction

from stabrad import InputError, Instance
from stabrad.plugin import (
    Affine,
    AssignmentHints,
    Balance,
    Budget,
    Goal,
    Objective,
    ObjectiveHints,
    Packer,
    SearchHints,
    SearchingAssignment,
    SlotModel,
    SlotSum,
    StationTest,
    SupportsOrder,
    SupportsSlotLimits,
    SupportsSlotModels,
    SupportsSlotTerms,
    SupportsStationSearch,
    Times,
    check_line,
    hookimpl,
    line_model,
    partitions,
)

__all__ = ["stabrad_assignment", "stabrad_objective"]


class _FixedCycleTime(
    SearchingAssignment,
    SupportsSlotLimits,
    SupportsSlotModels,
    SupportsStationSearch,
    SupportsOrder,
    AssignmentHints,
    SearchHints,
):
    """Any number of non-empty stations within the cycle time, with no arc pointing back."""

    limit_shape = "capacity"
    order_matters = False
    straight_line = True
    all_partitions = True
    goal_fields = ("max_load", "max_stations")

    def __init__(self, instance: Instance) -> None:
        if instance.cycle_time is None:
            raise InputError("salbp1 needs a cycle time: give --cycle-time, or cycle_time=")
        self._instance = instance
        self._cycle_time = instance.cycle_time
        self.station_counts = range(1, len(instance.times) + 1)
        self._packer = Packer(instance, rules=True)
        task = max(instance.times, key=instance.times.units.__getitem__)
        if (time := instance.times[task]) > self._cycle_time:
            raise InputError(
                f"task {task} takes {float(time):.12g}, "
                f"longer than the cycle time {float(self._cycle_time):.12g}"
            )

    def check(self, balance: Balance) -> None:
        check_line(self._instance, balance)

    def balances(self) -> Iterator[Balance]:
        return partitions(self._instance, 1, len(self._instance.times))

    def limits(self, balance: Balance) -> list[Affine]:
        constant = -self._cycle_time
        return [Affine.load(station, constant=constant) for station in balance]

    def slot_models(self) -> Iterator[SlotModel]:
        return (line_model(self._instance, k) for k in range(1, len(self._instance.times) + 1))

    def slot_limits(self, model: SlotModel) -> list[SlotSum]:
        return [SlotSum.load(k, constant=-self._cycle_time) for k in range(model.stations)]

    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        return self.search_stations(goal, None, budget)

    def search_stations(
        self, goal: Goal, accept: StationTest | None, budget: Budget
    ) -> Balance | None:
        room = self._cycle_time if goal.max_load is None else min(self._cycle_time, goal.max_load)
        return self._packer.pack(
            goal.times, budget, capacity=room, stations=goal.max_stations, accept=accept
        )


class _StationCount(Objective, SupportsSlotTerms, SupportsOrder, ObjectiveHints):
    objective_name = "number of stations"
    term_shape = "constant"
    terms_are = "station count"
    ball = "open"
    ordered = False
    order_matters = False

    def terms(self, balance: Balance) -> list[Affine]:
        return [Affine(constant=sum(map(bool, balance)))]

    def slot_terms(self, model: SlotModel) -> list[SlotSum] | None:
        # Whether a station is empty is no sum over its tasks.
        return [SlotSum.fixed(model.stations)] if model.staffed else None

    def goal(self, times: Times, below: Fraction) -> Goal:
        return Goal(times=times, below=below, max_stations=math.ceil(below) - 1)


@hookimpl
def stabrad_assignment(instance: Instance) -> SearchingAssignment:
    """Return the balances, each limited by the instance's cycle time."""
    return _FixedCycleTime(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> Objective:
    """Return the number of stations."""
    return _StationCount()
