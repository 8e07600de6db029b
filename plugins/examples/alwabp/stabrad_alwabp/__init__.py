"""ALWABP: the least cycle time of a line whose workers differ, each with times of their own."""

from collections.abc import Iterator
from itertools import combinations, permutations
from random import Random
from typing import Any

import networkx as nx

from stabrad import InputError, Instance, plugin
from stabrad.plugin import Affine, Balance, Choices, Slot, SlotModel, SlotSum, Task, hookimpl

from .files import stabrad_read

__all__ = ["stabrad_assignment", "stabrad_objective", "stabrad_read", "stabrad_sample_extras"]


class UnlikeWorkers(
    plugin.Assignment,
    plugin.Objective,
    plugin.SupportsSeveralTimes,
    plugin.SupportsSlotModels,
    plugin.SupportsSlotTerms,
    plugin.ObjectiveHints,
):
    """A balance lists each worker's tasks. The workers stand in any order that the arcs allow."""

    term_shape = "loads"
    objective_name = "cycle time"

    def __init__(self, instance: Instance) -> None:
        given = instance.extras.get("worker_times")
        rows: list[Any] = list(map(given.get, instance.tasks)) if isinstance(given, dict) else [0]
        if not all(isinstance(row, list) and row and len(row) == len(rows[0]) for row in rows):
            raise InputError("alwabp needs worker_times: for each task, a time for each worker")
        self.instance, self.workers = instance, range(len(rows[0]))
        if instance.stations not in (None, len(self.workers)):
            raise InputError(f"{len(self.workers)} workers cannot be {instance.stations} stations")
        self.times = {
            task: {f"worker {k}": time for k, time in enumerate(row, 1) if time is not None}
            for task, row in zip(instance.tasks, rows, strict=True)
        }

    def several_times(self) -> dict[Task, dict[str, Any]]:
        """Give each task a time for every worker who can do it. Each drifts on its own."""
        return self.times

    def adds(self, task: Task, slot: Slot) -> Affine | None:
        """Return the time that a worker takes for a task, if it is not beyond them."""
        worker = f"worker {slot.station + 1}"
        return Affine({plugin.time_key(task, worker): 1}) if worker in self.times[task] else None

    def terms(self, balance: Balance) -> list[Affine]:
        """Return each worker's load."""
        loads = [Affine() for _ in balance]
        for worker, task in ((k, task) for k, tasks in enumerate(balance) for task in tasks):
            if (time := self.adds(task, Slot(worker))) is None:
                raise InputError(f"task {task} is beyond worker {worker + 1}")
            loads[worker] += time
        return loads

    def slot_terms(self, model: SlotModel) -> list[SlotSum]:
        """Return the same loads, slot by slot."""
        return [SlotSum(self.adds, worker) for worker in range(model.stations)]

    def check(self, balance: Balance) -> None:
        """Want every worker listed, able to do their tasks, and waiting for nobody in a circle."""
        if len(balance) != len(self.workers):
            raise InputError(f"the balance lists {len(balance)} workers, not {len(self.workers)}")
        self.terms(balance)
        home = {task: worker for worker, tasks in enumerate(balance) for task in tasks}
        waits = [(home[a], home[b]) for a, b in self.instance.precedence if home[a] != home[b]]
        if not nx.is_directed_acyclic_graph(nx.DiGraph(waits)):
            raise InputError("in every order of the workers, some arc points back")

    def balances(self) -> Iterator[Balance]:
        """Try each worker for each task."""
        for balance in plugin.allocations(self.instance, len(self.workers)):
            try:
                self.check(balance)
            except InputError:
                continue
            yield balance

    def slot_models(self) -> list[SlotModel]:
        """Give each worker a slot."""
        return [SlotModel(len(self.workers), self.constrain)]

    def constrain(self, model: Any, x: Choices) -> None:
        """Put the workers in an order, with variables of our own, and make the arcs follow it."""
        ahead = {pair: model.new_bool_var("") for pair in combinations(self.workers, 2)}
        ahead |= {(w, v): ~is_ahead for (v, w), is_ahead in ahead.items()}
        for u, v, w in permutations(self.workers, 3):
            model.add_bool_or([~ahead[u, v], ~ahead[v, w], ahead[u, w]])
        for a, b in self.instance.precedence:
            for v, w in ahead:
                model.add_bool_or([~x.at(a, v), ~x.at(b, w), ahead[v, w]])
        for task, slot in ((task, slot) for task in x.tasks for slot in x.slots):
            if self.adds(task, slot) is None:
                model.add(x[task, slot] == 0)


@hookimpl
def stabrad_assignment(instance: Instance) -> UnlikeWorkers:
    """Return the balances."""
    return UnlikeWorkers(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> UnlikeWorkers:
    """Return the cycle time."""
    return UnlikeWorkers(instance)


@hookimpl
def stabrad_sample_extras(instance: Instance, rng: Random) -> dict[str, object]:
    """Let the first worker take a generated task's own time, and the others any, or none."""
    others = range((instance.stations or 2) - 1)
    rows = {
        task: [time, *(rng.choice([None, *range(7)]) for _ in others)]
        for task, time in instance.times.items()
    }
    return {"worker_times": rows}
