"""Q||Cmax: the least makespan on machines of different speeds."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from stabrad import InputError, Instance, plugin
from stabrad.plugin import (
    Affine,
    Assignment,
    Balance,
    Objective,
    SlotModel,
    SlotSum,
    exact,
    hookimpl,
)


class UniformMachines(Assignment, Objective, plugin.SupportsSlotModels, plugin.SupportsSlotTerms):
    """Any job on any machine. A machine finishes at its load divided by its speed."""

    def __init__(self, instance: Instance) -> None:
        given = instance.extras.get("speeds")
        if not isinstance(given, list) or not given:
            raise InputError("qcmax needs the machines' speeds, as in --extra 'speeds=[1,2]'")
        self.instance = instance
        self.speeds = [exact(speed, f"speed {k}") for k, speed in enumerate(given, 1)]
        if min(self.speeds) <= 0:
            raise InputError("every speed must be positive")
        if instance.stations not in (None, len(given)):
            raise InputError(f"there are {len(given)} speeds for {instance.stations} machines")
        if instance.precedence:
            self.notes = [f"qcmax has no precedence; arcs dropped: {len(instance.precedence)}."]

    def check(self, balance: Balance) -> None:
        """Want every machine listed, the idle ones too, as the order gives the speeds."""
        if len(balance) != len(self.speeds):
            raise InputError(f"the schedule lists {len(balance)} machines, not {len(self.speeds)}")

    def balances(self) -> Iterator[Balance]:
        """Try each machine for each job."""
        return plugin.allocations(self.instance, len(self.speeds))

    def slot_models(self) -> list[SlotModel]:
        """Give each machine a slot. Nothing constrains the choice."""
        return [SlotModel(len(self.speeds), lambda model, x: None)]

    def terms(self, balance: Balance) -> list[Affine]:
        """Return the time at which each machine finishes."""
        return list(map(Affine.load, balance, self.paces(len(balance))))

    def slot_terms(self, model: SlotModel) -> list[SlotSum]:
        """Return the same, slot by slot."""
        return [SlotSum.load(k, pace) for k, pace in enumerate(self.paces(model.stations))]

    def paces(self, count: int) -> list[Fraction]:
        """Return the first machines' time per unit of load. Another plugin may choose the count."""
        if count > len(self.speeds):
            raise InputError(f"there are {len(self.speeds)} speeds for up to {count} stations")
        return [1 / speed for speed in self.speeds[:count]]


@hookimpl
def stabrad_assignment(instance: Instance) -> Assignment:
    """Return the schedules."""
    return UniformMachines(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> Objective:
    """Return the makespan."""
    return UniformMachines(instance)


@hookimpl
def stabrad_sample_extras(instance: Instance, rng: Random) -> dict[str, object]:
    """Give each machine of a generated instance a speed."""
    return {"speeds": [Fraction(rng.randint(1, 6), 2) for _ in range(instance.stations or 2)]}
