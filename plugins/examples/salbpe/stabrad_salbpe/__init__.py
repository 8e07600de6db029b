"""SALBP-E: the least product of the number of stations and the cycle time."""

from collections.abc import Iterator

from stabrad import InputError, Instance, plugin
from stabrad.plugin import Affine, Balance, Budget, Goal, SlotModel, SlotSum, hookimpl


class Efficiency(
    plugin.SearchingAssignment,
    plugin.Objective,
    plugin.SupportsSlotModels,
    plugin.SupportsSlotTerms,
    plugin.AssignmentHints,
    plugin.SearchHints,
    plugin.ObjectiveHints,
):
    """From `min_stations` to `max_stations` non-empty stations, with no arc pointing back."""

    term_shape = "scaled"
    symmetric = True

    def __init__(self, instance: Instance) -> None:
        fewest, most = (instance.extras.get(key) for key in ("min_stations", "max_stations"))
        if type(fewest) is not int or type(most) is not int:
            raise InputError(
                "salbpe needs whole numbers: --extra min_stations=A --extra max_stations=B"
            )
        self.instance, self.packer = instance, plugin.Packer(instance, rules=True)
        self.counts = range(fewest, min(most, len(instance.tasks)) + 1)
        if fewest < 1 or not self.counts:
            raise InputError(f"{len(instance.tasks)} tasks cannot fill {fewest} to {most} stations")
        self.load_factors = self.station_counts = self.counts

    def check(self, balance: Balance) -> None:
        """Want a straight line of an allowed length."""
        if len(balance) not in self.counts:
            raise InputError(
                f"{len(balance)} stations are not {self.counts[0]} to {self.counts[-1]}"
            )
        plugin.check_line(self.instance, balance)

    def balances(self) -> Iterator[Balance]:
        """Yield the straight lines of every allowed length."""
        return plugin.partitions(self.instance, self.counts[0], self.counts[-1])

    def terms(self, balance: Balance) -> list[Affine]:
        """Weigh each load by the number of stations."""
        return [Affine.load(station, len(balance)) for station in balance]

    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        """Pack each number of stations in turn, or just the one that is asked for."""
        for count in self.counts if goal.factor is None else [int(goal.factor)]:
            room = goal.below and plugin.LargestLoad().goal(goal.times, goal.below / count).max_load
            line = self.packer.pack(goal.times, budget, capacity=room, stations=count, exactly=True)
            if line:
                return line
        return None

    def slot_models(self) -> list[SlotModel]:
        """Give a model for each length, for what packing cannot settle."""
        return [plugin.line_model(self.instance, count) for count in self.counts]

    def slot_terms(self, model: SlotModel) -> list[SlotSum]:
        """Return the terms, slot by slot."""
        return [SlotSum.load(k, model.stations) for k in range(model.stations)]


@hookimpl
def stabrad_assignment(instance: Instance) -> Efficiency:
    """Return the balances."""
    return Efficiency(instance)


@hookimpl
def stabrad_objective(instance: Instance) -> Efficiency:
    """Return stations times cycle time."""
    return Efficiency(instance)


@hookimpl
def stabrad_sample_extras(instance: Instance) -> dict[str, int]:
    """Allow a generated instance one station fewer, or one more."""
    stations = instance.stations or 1
    return {"min_stations": max(1, stations - 1), "max_stations": stations + 1}
