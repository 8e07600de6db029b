"""SALBP-1: the fewest stations, or people, within a given cycle time."""

import math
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
)

__all__ = ["stabrad_assignment", "stabrad_objective"]

_MOST_NAMED = 40


class _FixedCycleTime(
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
        self.head_counts = range(1, len(instance.times) * instance.max_crew + 1)
        self.station_options = range(1, instance.max_crew + 1)
        self._packer = Packer(instance, rules=True, crews=True, products=True)
        self._most = len(instance.times) * instance.max_crew
        _refuse_long_tasks(instance, self._cycle_time)

    def several_times(self) -> Mapping[Task, Mapping[str, Fraction]] | None:
        return self._instance.product_times

    def check(self, balance: Balance) -> None:
        check_line(self._instance, balance)

    def balances(self) -> Iterator[Balance]:
        return partitions(self._instance, 1, self._most)

    def limits(self, balance: Balance) -> list[Affine]:
        return paces(self._instance, balance, -self._cycle_time)

    def slot_models(self) -> Iterator[SlotModel]:
        return (line_model(self._instance, k) for k in range(1, self._most + 1))

    def slot_limits(self, model: SlotModel) -> list[SlotSum]:
        return slot_paces(self._instance, model, -self._cycle_time)

    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        return self.search_stations(goal, None, budget)

    def search_stations(
        self, goal: Goal, accept: StationTest | None, budget: Budget
    ) -> Balance | None:
        room = self._cycle_time if goal.max_load is None else min(self._cycle_time, goal.max_load)
        return self._packer.pack(
            goal.times, budget, capacity=room, stations=goal.max_stations, accept=accept
        )


class _StationCount(Objective, SupportsSlotTerms, SupportsStationOptions, SupportsOrder):
    term_shape = "constant"
    ball = "open"
    ordered = False
    order_matters = False

    def __init__(self, instance: Instance) -> None:
        self._has_crews = instance.max_crew > 1
        self.station_options = range(1, instance.max_crew + 1)

    @property
    def objective_name(self) -> str:
        return "number of people" if self._has_crews else "number of stations"

    @property
    def terms_are(self) -> str | None:
        return None if self._has_crews else "station count"

    def terms(self, balance: Balance) -> list[Affine]:
        return [Affine(constant=head_count(filter(None, balance)))]

    def slot_terms(self, model: SlotModel) -> list[SlotSum] | None:
        # Whether a station is empty is no sum over its tasks.
        return [SlotSum.fixed(model.people or model.stations)] if model.staffed else None

    def goal(self, times: Times, below: Fraction) -> Goal:
        return Goal(times=times, below=below, max_stations=math.ceil(below) - 1)


def _refuse_long_tasks(instance: Instance, cycle_time: Fraction) -> None:
    """Raise `InputError` if any tasks are too long for the largest crew, and name them."""
    times = instance.times
    room = cycle_time * instance.max_crew * times.scale
    if max(times.units.values()) <= room:
        return
    first, *others = sorted(
        (task for task in times if times.units[task] > room), key=lambda task: -times[task]
    )
    message = (
        f"task {first} takes {float(times[first]):.12g}, "
        f"longer than the cycle time {float(cycle_time):.12g}"
    )
    if cycle_time:
        crews = {task: math.ceil(times[task] / cycle_time) for task in (first, *others)}
        needs = [f"task {task} needs a crew of {crew}" for task, crew in crews.items()]
        more = f", and {len(needs) - _MOST_NAMED:,} more need one" * (len(needs) > _MOST_NAMED)
        message += f"; {', '.join(needs[:_MOST_NAMED])}{more}; give --max-crew {crews[first]}"
    raise InputError(message)


@hookimpl
def stabrad_assignment(instance: Instance) -> SearchingAssignment:
    """Return the balances, each limited by the instance's cycle time."""
    return _FixedCycleTime(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> Objective:
    """Return the number of stations."""
    return _StationCount(instance)
