"""The usual part of a scheduling model at fixed times: a machine that does one task at a time."""

from collections.abc import Collection, Mapping
from itertools import combinations
from typing import Any

from stabrad._model.budget import poll
from stabrad._model.tasks import Task
from stabrad._tuning import Models


def one_at_a_time(
    model: Any, tasks: Collection[Task], start: Mapping[Task, Any], times: Mapping[Task, int]
) -> None:
    """Let no two of some tasks overlap in a ``CpModel``, given the variables for their starts."""
    model.add_no_overlap(
        model.new_fixed_size_interval_var(start[task], times[task], "") for task in tasks
    )
    # At finely scaled times, a proof that branches on starts and not on these Booleans can take a
    # hundred times as long. CP-SAT's own switch for them, use_strong_propagation_in_disjunctive,
    # has denied that a schedule exists where intervals had the size 0.
    for one, other in combinations(tasks if len(tasks) <= Models.most_tasks_in_pairs else (), 2):
        poll()
        is_first = model.new_bool_var("")
        model.add(start[one] + times[one] <= start[other]).only_enforce_if(is_first)
        model.add(start[other] + times[other] <= start[one]).only_enforce_if(~is_first)
