"""The uncertain times of a line: one for each task, or several where a plugin says so."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Self

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.lines.fields import checked_times
from stabrad._model.lines.time_names import task_of, time_key
from stabrad._model.numbers import Number, common_denominator
from stabrad._model.tasks import Roster, Task
from stabrad._model.times import Times


class WrongTimeName(InputError):
    """An instance's ``manual`` or ``weights`` do not fit the times that its tasks have."""


@attrs.frozen(eq=False, slots=False)
class Timing:
    """Times, manual ones and weights, as an `Instance` has them, but by the key of a time.

    Attributes
    ----------
    owners
        The task of each key. It is empty where each task has one time, whose key is its id.
    shares
        On a line with a mix, the factor with which each time counts in a load. Else it is empty.
    """

    times: Times
    manual: tuple[Task, ...]
    weights: Times | None
    owners: Mapping[Task, Task]
    uncertain_stations: tuple[int, ...]
    shares: Mapping[Task, Fraction] = attrs.field(factory=dict)

    @classmethod
    def of(
        cls, instance: Instance, several: Mapping[Task, Mapping[str, Number]] | None = None
    ) -> Self:
        """Return the instance's own times, or those that `several` gives each task by label."""
        if several is None:
            _check_names(instance, {})
            return cls(
                instance.times, instance.manual, instance.weights, {}, instance.uncertain_stations
            )
        if several.keys() != set(instance.times):
            raise InputError("they must be given for every task, and for no other")
        triples = [
            (time_key(task, label), task, time)
            for task in instance.times
            for label, time in several[task].items()
        ]
        times = checked_times(((key, time) for key, _, time in triples), "time")
        owners: dict[Task, Task] = {key: task for key, task, _ in triples}
        manual = set(instance.manual)
        _check_names(instance, owners)
        # A name that is a task's id means that task, even if another task's time has it for a key.
        nameable = owners.keys() - instance.times.keys()
        single = manual & nameable
        moving = tuple(key for key in owners if key in single or owners[key] in manual)
        given: Mapping[Task, Fraction] = instance.weights or {}
        weights = {key: given[task] for key, task in owners.items() if task in given}
        weights |= {key: given[key] for key in owners if key in given and key in nameable}
        for key in (key for key in moving if given and key not in weights):
            raise WrongTimeName(f"{key} is manual, but has no weight; give it or its task one")
        return cls(
            times,
            moving,
            Times.of(weights) if weights else None,
            owners,
            instance.uncertain_stations,
            {
                time_key(task, product): share
                for product, share in (instance.mix or {}).items()
                for task in instance.times
                if product in several[task]
            },
        )

    @cached_property
    def share_denominator(self) -> int:
        """The least number that makes all `shares` whole."""
        return common_denominator(self.shares.values())

    def owner(self, key: Task) -> Task:
        """Return the task that a time belongs to."""
        return self.owners.get(key, key)


def _check_names(instance: Instance, owners: Mapping[Task, Task]) -> None:
    """Refuse the name of a time that its task does not have."""
    for what, names in ("manual", instance.manual), ("weights", instance.weights or ()):
        for name in (name for name in names if name not in instance.times and name not in owners):
            task = task_of(name, Roster(instance.times))
            own = ", ".join(repr(key) for key in owners if owners[key] == task)
            has = f"the times {own}" if own else "only one time in this problem"
            raise WrongTimeName(f"{what!r} names {excerpt(name)}, but task {task} has {has}")
