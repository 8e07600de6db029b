"""SALBP-F: a running line, whose stations and takt are both given. Its radius is its margin."""

from collections.abc import Iterator, Mapping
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
    SupportsSeveralTimes,
    SupportsSlotLimits,
    SupportsSlotModels,
    SupportsSlotTerms,
    SupportsStationOptions,
    SupportsStationSearch,
    Task,
    Times,
    check_line,
    head_count,
    hookimpl,
    line_model,
    paces,
    partitions,
    slot_paces,
    station_count,
)

__all__ = ["stabrad_assignment", "stabrad_objective"]


class _RunningLine(
    SearchingAssignment,
    SupportsSlotLimits,
    SupportsSlotModels,
    SupportsSeveralTimes,
    SupportsStationOptions,
    SupportsStationSearch,
    SupportsOrder,
    AssignmentHints,
    SearchHints,
):
    """At most m non-empty stations, or m people, within the takt, with no arc pointing back."""

    limit_shape = "capacity"
    order_matters = False
    straight_line = True
    all_partitions = True
    goal_fields = ("max_load", "max_stations")

    def __init__(self, instance: Instance) -> None:
        if instance.cycle_time is None:
            raise InputError("salbpf needs a takt: give --takt, or cycle_time=")
        # A task may well be longer than the takt: that line is infeasible, but it is no bad input.
        self._instance = instance
        self._takt = instance.cycle_time
        self._stations = station_count(instance)
        self.station_counts = range(1, self._stations + 1)
        self.head_counts = range(1, self._stations + 1)
        self.station_options = range(1, instance.max_crew + 1)
        self._packer = Packer(instance, rules=True, crews=True, products=True)

    def several_times(self) -> Mapping[Task, Mapping[str, Fraction]] | None:
        return self._instance.product_times

    def check(self, balance: Balance) -> None:
        if (size := head_count(balance)) > self._stations:
            counted = "people in its crews" if self._instance.max_crew > 1 else "stations"
            raise InputError(f"the balance has {size} {counted}, but the line has {self._stations}")
        check_line(self._instance, balance)

    def balances(self) -> Iterator[Balance]:
        return partitions(self._instance, 1, self._stations)

    def limits(self, balance: Balance) -> list[Affine]:
        return paces(self._instance, balance, -self._takt)

    def slot_models(self) -> Iterator[SlotModel]:
        most = min(self._stations, len(self._instance.times) * self._instance.max_crew)
        return (line_model(self._instance, k) for k in range(most, 0, -1))

    def slot_limits(self, model: SlotModel) -> list[SlotSum]:
        return slot_paces(self._instance, model, -self._takt)

    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        return self.search_stations(goal, None, budget)

    def search_stations(
        self, goal: Goal, accept: StationTest | None, budget: Budget
    ) -> Balance | None:
        room = self._takt if goal.max_load is None else min(self._takt, goal.max_load)
        most = self._stations
        if goal.max_stations is not None:
            most = min(most, goal.max_stations)
        return self._packer.pack(goal.times, budget, capacity=room, stations=most, accept=accept)


class _Feasibility(
    Objective, SupportsSlotTerms, SupportsStationOptions, SupportsOrder, ObjectiveHints
):
    feasibility_only = True
    term_shape = "constant"
    ordered = False
    order_matters = False

    def __init__(self, instance: Instance) -> None:
        self.station_options = range(1, instance.max_crew + 1)
        self._most = len(instance.times) * instance.max_crew

    def terms(self, balance: Balance) -> list[Affine]:
        return [Affine()]

    def slot_terms(self, model: SlotModel) -> list[SlotSum]:
        return [SlotSum.fixed(0)]

    def goal(self, times: Times, below: Fraction) -> Goal:
        # Every balance is below a positive bound, so this asks only for a feasible one.
        return Goal(times=times, below=below, max_stations=self._most if below > 0 else 0)


@hookimpl
def stabrad_assignment(instance: Instance) -> SearchingAssignment:
    """Return the balances that the instance's stations and takt allow."""
    return _RunningLine(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> Objective:
    """Return 0 for every balance, so that none is lost to a rival."""
    return _Feasibility(instance)
