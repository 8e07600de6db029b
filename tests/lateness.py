"""A test plugin: P||Lmax, the maximum lateness on identical machines. It can be negative."""

from functools import partial

from stabrad import InputError, plugin
from stabrad.plugin import Affine, hookimpl


class Queues:
    order_matters, ordered = True, False

    def __init__(self, instance):
        self.instance, self.machines = instance, plugin.station_count(instance)

    def check(self, balance):
        if len(balance) > self.machines:
            raise InputError("there are too many machines")

    def balances(self):
        for shares in plugin.partitions(self.instance, 1, self.machines, ordered=False):
            yield from plugin.orders(shares + ((),) * (self.machines - len(shares)))

    def slot_models(self):
        return [plugin.SlotModel(self.machines, plugin.equal_machines)]


class Lateness:
    order_matters, ordered = True, False
    term_shape, has_constants, objective_name = "loads", True, "maximum lateness"

    def __init__(self, instance):
        dates = (plugin.exact(date, "a due date") for date in instance.extras["due_dates"])
        self.due = dict(zip(instance.tasks, dates, strict=True))
        self.never_below = -min(self.due.values())

    def terms(self, balance):
        return [
            Affine.load(jobs[:place], constant=-self.due[job])
            for jobs in balance
            for place, job in enumerate(jobs, 1)
        ]

    def slot_terms(self, model):
        return [plugin.LinearSum(partial(self._parts, job)) for job in self.due]

    def _parts(self, job, model, x):
        yield 1, Affine({job: 1}, -self.due[job])
        before = plugin.machine_order(model, x)
        yield from ((before[other, job], Affine({other: 1})) for other in x.tasks if other != job)


@hookimpl
def stabrad_assignment(instance):
    return Queues(instance)


@hookimpl
def stabrad_objective(instance):
    return Lateness(instance)


@hookimpl
def stabrad_sample_extras(instance, rng):
    total = int(sum(instance.times.values()))
    return {"due_dates": [rng.randint(total // 4, total + 2) for _ in instance.tasks]}
