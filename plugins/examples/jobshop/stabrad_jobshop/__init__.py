"""J||Cmax: the least makespan of a job shop."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations
from random import Random
from typing import Any

from stabrad import InputError, Instance, plugin
from stabrad.plugin import Balance, SolutionReader, Task, WholeGoal, hookimpl

from .bound import one_machine_bound
from .files import stabrad_read

__all__ = ["stabrad_assignment", "stabrad_objective", "stabrad_read", "stabrad_sample_extras"]


class JobShop(plugin.Assignment, plugin.SupportsOrder, plugin.SupportsModelAtTimes):
    """Each machine lists its operations in the order in which they run."""

    order_matters = True

    def __init__(self, instance: Instance) -> None:
        self.instance, self.paths = instance, plugin.LongestPath(instance)
        given = instance.extras.get("machines")
        homes: list[Any] = list(map(given.get, instance.tasks)) if isinstance(given, dict) else [0]
        most = instance.stations or len(instance.tasks)
        if not all(isinstance(home, int) and 1 <= home <= most for home in homes):
            raise InputError(f"jobshop needs machines: for each operation, one of 1 to {most}")
        home_of = dict(zip(instance.tasks, homes, strict=True))
        self.machines: list[list[Task]] = [[] for _ in range(instance.stations or max(homes))]
        for task in instance.order:
            self.machines[home_of[task] - 1].append(task)
        self.station_counts = [len(self.machines)]

    def check(self, balance: Balance) -> None:
        """Want every operation on its machine, and none waiting for another in a circle."""
        if len(balance) != len(self.machines):
            raise InputError(f"the schedule has {len(balance)} machines, not {len(self.machines)}")
        for number, (listed, own) in enumerate(zip(balance, self.machines, strict=True), 1):
            if strays := [task for task in listed if task not in own]:
                raise InputError(f"operation {strays[0]} does not run on machine {number}")
        self.paths.check_acyclic(balance)

    def balances(self, first: Balance = ()) -> Iterator[Balance]:
        """Try each order on each machine that comes after the `first` ones."""
        if len(first) == len(self.machines):
            yield first
            return
        for order in plugin.timed(permutations(self.machines[len(first)])):
            with suppress(InputError):
                self.paths.check_acyclic((*first, order))
                yield from self.balances((*first, order))

    def model_at(self, model: Any, goal: WholeGoal) -> SolutionReader | None:
        """Give each operation an interval, and let none overlap on a machine."""
        times, total = goal.times, sum(goal.times.values())
        end = total if goal.most is None else min(total, goal.most)
        if one_machine_bound(self.instance, self.machines, times) > end:
            return None
        start = {task: model.new_int_var(0, end - time, "") for task, time in times.items()}
        for before, after in self.instance.precedence:
            model.add(start[before] + times[before] <= start[after])
        for tasks in self.machines:
            plugin.one_at_a_time(model, tasks, start, times)
        # An operation that takes no time goes first, and the sort keeps ties in the arcs' order.
        return lambda value: tuple(
            tuple(sorted(tasks, key=lambda task: (value(start[task]), times[task])))
            for tasks in self.machines
        )


@hookimpl
def stabrad_assignment(instance: Instance) -> JobShop:
    """Return the schedules."""
    return JobShop(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> plugin.LongestPath:
    """Return the makespan."""
    return plugin.LongestPath(instance)


@hookimpl
def stabrad_sample_extras(instance: Instance, rng: Random) -> dict[str, object]:
    """Put each generated task on some machine."""
    return {"machines": {task: rng.randint(1, instance.stations or 1) for task in instance.tasks}}
