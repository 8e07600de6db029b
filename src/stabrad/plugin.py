"""Everything that a plugin needs. docs/reference/plugins.md is the guide."""

from stabrad._hooks.protocols import (
    Assignment,
    AssignmentHints,
    Goal,
    Objective,
    ObjectiveHints,
    SearchHints,
    SearchingAssignment,
    StationTest,
    SupportsOrder,
    SupportsSeveralTimes,
    SupportsSlotLimits,
    SupportsSlotModels,
    SupportsSlotTerms,
    SupportsStationSearch,
    hookimpl,
)
from stabrad._hooks.slots import Choices, Slot, SlotModel, SlotSum
from stabrad._model.affine import Affine
from stabrad._model.budget import Budget
from stabrad._model.numbers import exact
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._model.timing import time_key
from stabrad._search.objectives import LargestLoad
from stabrad._search.packer import Packer
from stabrad._search.slot_parts import equal_machines, keep_precedence, line_model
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
    "Objective",
    "ObjectiveHints",
    "Packer",
    "SearchHints",
    "SearchingAssignment",
    "Slot",
    "SlotModel",
    "SlotSum",
    "StationTest",
    "SupportsOrder",
    "SupportsSeveralTimes",
    "SupportsSlotLimits",
    "SupportsSlotModels",
    "SupportsSlotTerms",
    "SupportsStationSearch",
    "Task",
    "Times",
    "allocations",
    "check_line",
    "equal_machines",
    "exact",
    "hookimpl",
    "keep_precedence",
    "line_model",
    "partitions",
    "split_stations",
    "station_count",
    "time_key",
]
