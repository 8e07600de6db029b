"""The usual parts of a slot model, written on the ``CpModel`` that a plugin is handed."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import Any

from stabrad._hooks.slots import Choices, Slot, SlotModel, SlotSum
from stabrad._model.affine import Affine
from stabrad._model.budget import poll
from stabrad._model.instance import Instance
from stabrad._model.lines.paces import pace, paced_products
from stabrad._model.numbers import Number
from stabrad._model.tasks import Task

# A plugin may have a model for each head count, and those have most of their slots in common.
_slot = lru_cache(1 << 14)(Slot)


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


def line_model(instance: Instance, stations: int, options: Sequence[str] = ()) -> SlotModel:
    """Return the model of so many non-empty stations, with no arc pointing back.

    Each station takes one of the `options`, if there are any. On a line with crews, `stations`
    counts people.
    """
    constrain = partial(keep_precedence, arcs=instance.precedence)
    if instance.max_crew == 1:
        taken: Sequence[str | None] = options or [None]
        slots = (_slot(k, 0, option) for k in range(stations) for option in taken)
        return SlotModel(stations, constrain, slots, staffed=True)
    most = min(stations, len(instance.times))
    # Each earlier station has at least one of the people.
    slots = (
        _slot(k, 0, crew)
        for k in range(most)
        for crew in range(1, min(instance.max_crew, stations - k) + 1)
    )
    return SlotModel(most, constrain, slots, staffed=True, people=stations)


def slot_paces(instance: Instance, model: SlotModel, constant: Number = 0) -> list[SlotSum]:
    """Return what `paces` gives for a balance, as what each task adds in the slots of a model."""

    def adds(task: Task, slot: Slot, product: str | None) -> Affine:
        return pace(instance, [task], product, slot.option if isinstance(slot.option, int) else 1)

    return [
        SlotSum(partial(adds, product=product), station, constant)
        for station in range(model.stations)
        for product in paced_products(instance)
    ]
