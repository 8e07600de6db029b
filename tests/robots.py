"""A test plugin: a line whose stations each take a slow robot, or the only fast one."""

from fractions import Fraction

from stabrad import InputError, plugin
from stabrad.plugin import Affine, hookimpl

SHARE = {"slow": 1, "fast": Fraction(2, 3)}


def fast_robots(balance):
    return [station.option for station in balance].count("fast")


class Robots:
    station_options = tuple(SHARE)

    def __init__(self, instance):
        self.line, self.stations = instance, plugin.station_count(instance)

    def check(self, balance):
        plugin.check_line(self.line, balance)
        if len(balance) != self.stations or fast_robots(balance) > 1:
            raise InputError(f"it takes {self.stations} stations, and at most one fast robot")

    def balances(self):
        every = plugin.partitions(self.line, self.stations, self.stations, options=tuple(SHARE))
        return (balance for balance in every if fast_robots(balance) <= 1)

    def terms(self, balance):
        return [Affine.load(station, SHARE[station.option]) for station in balance]

    def slot_models(self):
        line = plugin.line_model(self.line, self.stations, self.station_options)

        def constrain(model, x):
            line.constrain(model, x)
            model.add(sum(x.takes(k, "fast") for k in range(x.stations)) <= 1)

        return [plugin.SlotModel(self.stations, constrain, line.slots, staffed=True)]

    def slot_terms(self, model):
        def adds(task, slot):
            return Affine.load([task], SHARE[slot.option])

        return [plugin.SlotSum(adds, station) for station in range(model.stations)]


@hookimpl
def stabrad_assignment(instance):
    return Robots(instance)


@hookimpl
def stabrad_objective(instance):
    return Robots(instance)
