"""The uncertain times of a line: one for each task, or several where a plugin says so."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Self

import attrs

from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, checked_times
from stabrad._model.numbers import Number, common_denominator
from stabrad._model.tasks import Task
from stabrad._model.times import Times


def time_key(task: Task, label: str) -> str:
    """Return the key of one of a task's several times, such as ``"7 (worker 2)"``.

    It stands for that time in an `Affine`, in `Goal.times`, and in witnesses and ranges.
    """
    return f"{task} ({label})"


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
        moving = tuple(key for key in owners if owners[key] in manual)
        given: Mapping[Task, Fraction] = instance.weights or {}
        weights = {key: given[task] for key, task in owners.items() if task in given}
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
