"""Everything that a plugin needs. docs/reference/plugins.md is the guide."""

from stabrad._hooks.protocols import (
    Assignment,
    Goal,
    Objective,
    SearchingAssignment,
    StationTest,
    hookimpl,
)
from stabrad._model.affine import Affine
from stabrad._model.budget import Budget
from stabrad._model.numbers import exact
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._search.objectives import LargestLoad
from stabrad._search.packer import Packer
from stabrad._search.stations import check_line, partitions, split_stations, station_count

__all__ = [
    "Affine",
    "Assignment",
    "Balance",
    "Budget",
    "Goal",
    "LargestLoad",
    "Objective",
    "Packer",
    "SearchingAssignment",
    "StationTest",
    "Task",
    "Times",
    "check_line",
    "exact",
    "hookimpl",
    "partitions",
    "split_stations",
    "station_count",
]
