"""The usual parts of a slot model, written on the ``CpModel`` that a plugin is handed."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from stabrad._hooks.slots import Choices, Slot, SlotModel
from stabrad._model.budget import poll
from stabrad._model.instance import Instance
from stabrad._model.tasks import Task


def keep_precedence(
    model: Any, x: Choices, arcs: Iterable[tuple[Task, Task]], way: Sequence[Slot] | None = None
) -> None:
    """Let no arc point back along a way through all the slots, by default as they are listed."""
    slots = x.slots if way is None else way
    if len(slots) != len(x.slots) or set(slots) != set(x.slots):
        raise ValueError("the way must pass each slot of the model once")
    reached: dict[Task, list[Any]] = {}

    def by_each_slot(task: Task) -> list[Any]:
        # A variable for "in this slot or an earlier one" lets the solver learn short clauses.
        if task not in reached:
            reached[task] = steps = [x[task, slots[0]]]
            for slot in slots[1:-1]:
                steps.append(model.new_bool_var(""))
                model.add_exactly_one([steps[-2], x[task, slot], ~steps[-1]])
            if len(slots) > 1:
                model.add_exactly_one([steps[-1], x[task, slots[-1]]])
        return reached[task]

    for before, after in arcs:
        poll()
        for early, late in zip(by_each_slot(before), by_each_slot(after), strict=True):
            model.add_implication(late, early)


def equal_machines(model: Any, x: Choices, first: Sequence[Task] | None = None) -> None:
    """Spare the solver most orders of the stations, where nothing tells them apart.

    The k-th task of `first`, at best the longest ones, stays among the first k stations.
    """
    if x.interchangeable:
        for rank, task in zip(range(x.stations), x.tasks if first is None else first, strict=False):
            model.add(sum(x.at(task, station) for station in range(rank + 1)) == 1)


def line_model(instance: Instance, stations: int) -> SlotModel:
    """Return the model of so many non-empty stations, with no arc pointing back."""
    return SlotModel(stations, partial(keep_precedence, arcs=instance.precedence), staffed=True)
