"""P||ΣwC: the least weighted sum of completion times on identical machines."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf
from random import Random
from typing import Any

from stabrad import InputError, Instance, plugin
from stabrad.plugin import Affine, Balance, Budget, Choices, Goal, SlotModel, Task, hookimpl


class Queues(plugin.Assignment, plugin.SupportsOrder, plugin.SupportsSlotModels):
    """Each of m machines lists its jobs in the order in which they run, or stays idle."""

    order_matters = True
    ordered = False

    def __init__(self, instance: Instance) -> None:
        self.instance, self.machines = instance, plugin.station_count(instance)
        if instance.precedence:
            self.notes = [f"wsumc has no precedence; arcs dropped: {len(instance.precedence)}."]

    def check(self, balance: Balance) -> None:
        """Want no more machines than there are."""
        if len(balance) > self.machines:
            raise InputError(f"the schedule has {len(balance)} machines, not {self.machines}")

    def balances(self) -> Iterator[Balance]:
        """Yield every order of every way to share the jobs out."""
        for shares in plugin.partitions(self.instance, 1, self.machines, ordered=False):
            yield from plugin.orders(shares + ((),) * (self.machines - len(shares)))

    def slot_models(self) -> list[SlotModel]:
        """Let each job choose a machine. The objective asks for the order on it."""
        return [SlotModel(self.machines, plugin.equal_machines)]


class OneQueue(Queues, plugin.SearchingAssignment):
    """A single machine, for which an exact rule is known."""

    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        """Apply Smith's rule: the jobs run by rising time per unit of priority."""
        cost = WeightedCompletion(self.instance)
        ratios = {job: goal.times[job] / w if w else inf for job, w in cost.priorities.items()}
        best = (tuple(sorted(ratios, key=ratios.__getitem__)),)
        [term] = cost.terms(best)
        return best if goal.below is None or term.at(goal.times) < goal.below else None


class WeightedCompletion(
    plugin.Objective,
    plugin.SupportsOrder,
    plugin.SupportsSlotTerms,
    plugin.SupportsStartTimes,
    plugin.ObjectiveHints,
):
    """A job's time counts with its own priority, and with that of each job that waits for it."""

    order_matters = True
    ordered = False
    objective_name = "weighted sum of completion times"

    def __init__(self, instance: Instance) -> None:
        given, jobs = instance.extras.get("priorities"), instance.tasks
        if not isinstance(given, list | tuple) or len(given) != len(jobs):
            raise InputError(f"wsumc needs extras['priorities'], a list of {len(jobs)} numbers")
        numbers = [plugin.exact(each, "a priority") for each in given]
        if min(numbers) < 0:
            raise InputError(f"a priority is {min(numbers)}, but must not be negative")
        self.priorities = dict(zip(jobs, numbers, strict=True))

    def terms(self, balance: Balance) -> list[Affine]:
        """Return the one term."""
        factors: dict[Task, Fraction] = {}
        for jobs in balance:
            waiting = Fraction(0)
            for job in reversed(jobs):
                factors[job] = waiting = waiting + self.priorities[job]
        return [Affine(factors)]

    def start_times(self, balance: Balance, times: plugin.Times) -> list[dict[Task, Fraction]]:
        """Start each job as the one before it ends."""
        return [{job: times.load(jobs[:k]) for k, job in enumerate(jobs)} for jobs in balance]

    def slot_terms(self, model: SlotModel) -> list[plugin.LinearSum]:
        """Return the same, pair by pair."""
        return [plugin.LinearSum(self._parts)]

    def _parts(self, model: Any, x: Choices) -> Iterator[tuple[Any, Affine]]:
        yield 1, Affine(self.priorities)
        for (job, later), is_before in plugin.machine_order(model, x).items():
            yield is_before, Affine({job: self.priorities[later]})


@hookimpl
def stabrad_assignment(instance: Instance) -> Queues:
    """Return the schedules."""
    return (OneQueue if plugin.station_count(instance) == 1 else Queues)(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> WeightedCompletion:
    """Return the weighted sum of completion times."""
    return WeightedCompletion(instance)


@hookimpl
def stabrad_sample_extras(instance: Instance, rng: Random) -> dict[str, Any]:
    """Return priorities for a generated instance."""
    return {"priorities": [rng.choice([0, "1/2", 1, 2, 3, 7]) for _ in instance.tasks]}
