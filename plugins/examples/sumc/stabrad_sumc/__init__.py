"""P||ΣC: the least sum of completion times on identical machines."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from stabrad import InputError, Instance, plugin
from stabrad.plugin import Affine, Balance, Choices, Slot, SlotModel, SlotSum, Task, hookimpl


class Queues(plugin.Assignment, plugin.SupportsOrder, plugin.SupportsSlotModels):
    """Each of m machines lists its jobs in the order in which they run, or stays idle."""

    order_matters = True
    ordered = False

    def __init__(self, instance: Instance) -> None:
        self.instance, self.machines = instance, plugin.station_count(instance)
        if instance.precedence:
            self.notes = [f"sumc has no precedence; arcs dropped: {len(instance.precedence)}."]

    def check(self, balance: Balance) -> None:
        """Want no more machines than there are."""
        if len(balance) > self.machines:
            raise InputError(f"the schedule has {len(balance)} machines, not {self.machines}")

    def balances(self) -> Iterator[Balance]:
        """Yield every order of every way to share the jobs out."""
        for shares in plugin.partitions(self.instance, 1, self.machines, ordered=False):
            yield from plugin.orders(shares + ((),) * (self.machines - len(shares)))

    def slot_models(self) -> list[SlotModel]:
        """Let a slot be a machine, and the number of jobs that run after this one on it."""
        places = range(len(self.instance.tasks))
        slots = (Slot(machine, place) for machine in range(self.machines) for place in places)
        return [SlotModel(self.machines, self.constrain, slots)]

    def constrain(self, model: Any, x: Choices) -> None:
        """Give a slot at most one job, and leave no gap in a queue."""
        taken = {slot: model.new_bool_var("") for slot in x.slots}
        for slot in x.slots:
            model.add(sum(x[job, slot] for job in x.tasks) == taken[slot])
            if slot.place:
                model.add_implication(taken[slot], taken[Slot(slot.station, slot.place - 1)])
            if slot.station and x.interchangeable:
                # The longer queues may as well come first, which rules out many slots.
                model.add_implication(taken[slot], taken[Slot(slot.station - 1, slot.place)])
                if (slot.station + 1) * (slot.place + 1) > len(x.tasks):
                    model.add(taken[slot] == 0)


class CompletionTimes(
    plugin.Objective,
    plugin.SupportsOrder,
    plugin.SupportsSlotTerms,
    plugin.SupportsStartTimes,
    plugin.ObjectiveHints,
):
    """A job's time counts for itself, and once more for each job that waits for it."""

    order_matters = True
    ordered = False

    def terms(self, balance: Balance) -> list[Affine]:
        """Return the one term."""
        return [Affine({job: len(jobs) - k for jobs in balance for k, job in enumerate(jobs)})]

    def start_times(self, balance: Balance, times: plugin.Times) -> list[dict[Task, Fraction]]:
        """Start each job as the one before it ends."""
        return [{job: times.load(jobs[:k]) for k, job in enumerate(jobs)} for jobs in balance]

    def slot_terms(self, model: SlotModel) -> list[SlotSum]:
        """Return the same, slot by slot."""
        return [SlotSum(lambda job, slot: Affine({job: slot.place + 1}))]


@hookimpl
def stabrad_assignment(instance: Instance) -> Queues:
    """Return the schedules."""
    return Queues(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> CompletionTimes:
    """Return the sum of completion times."""
    return CompletionTimes()
