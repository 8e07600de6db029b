"""Everything that a plugin needs. docs/reference/plugins.md is the guide."""

from stabrad._hooks.orders import machine_order, successors
from stabrad._hooks.protocols import (
    Assignment,
    AssignmentHints,
    Goal,
    Objective,
    ObjectiveHints,
    SearchHints,
    SearchingAssignment,
    SolutionReader,
    StationTest,
    SupportsLazyTerms,
    SupportsModelAtTimes,
    SupportsOrder,
    SupportsSeveralTimes,
    SupportsSlotLimits,
    SupportsSlotModels,
    SupportsSlotTerms,
    SupportsStartTimes,
    SupportsStationOptions,
    SupportsStationSearch,
    WholeGoal,
    hookimpl,
)
from stabrad._hooks.slots import Choices, LinearSum, Slot, SlotModel, SlotSum
from stabrad._model.affine import Affine
from stabrad._model.budget import Budget
from stabrad._model.lines.crews import head_count
from stabrad._model.lines.paces import paces
from stabrad._model.lines.time_names import time_key
from stabrad._model.numbers import exact
from stabrad._model.tasks import Balance, Station, Task
from stabrad._model.times import Times
from stabrad._search.listing import orders, timed
from stabrad._search.objectives import LargestLoad, LargestPace
from stabrad._search.packer import Packer
from stabrad._search.paths.intervals import one_at_a_time
from stabrad._search.paths.objective import LongestPath
from stabrad._search.slot_parts import equal_machines, keep_precedence, line_model, slot_paces
from stabrad._search.stations import (
    allocations,
    check_line,
    partitions,
    split_stations,
    station_count,
)

__all__ = [
    "Affine",
    "Assignment",
    "AssignmentHints",
    "Balance",
    "Budget",
    "Choices",
    "Goal",
    "LargestLoad",
    "LargestPace",
    "LinearSum",
    "LongestPath",
    "Objective",
    "ObjectiveHints",
    "Packer",
    "SearchHints",
    "SearchingAssignment",
    "Slot",
    "SlotModel",
    "SlotSum",
    "SolutionReader",
    "Station",
    "StationTest",
    "SupportsLazyTerms",
    "SupportsModelAtTimes",
    "SupportsOrder",
    "SupportsSeveralTimes",
    "SupportsSlotLimits",
    "SupportsSlotModels",
    "SupportsSlotTerms",
    "SupportsStartTimes",
    "SupportsStationOptions",
    "SupportsStationSearch",
    "Task",
    "Times",
    "WholeGoal",
    "allocations",
    "check_line",
    "equal_machines",
    "exact",
    "head_count",
    "hookimpl",
    "keep_precedence",
    "line_model",
    "machine_order",
    "one_at_a_time",
    "orders",
    "paces",
    "partitions",
    "slot_paces",
    "split_stations",
    "station_count",
    "successors",
    "time_key",
    "timed",
]
