"""A plugin for tests: the permutation flow shop, whose jobs have a time on each machine."""

from itertools import combinations, pairwise, permutations

from stabrad import InputError, plugin
from stabrad.plugin import hookimpl, time_key


class FlowShop(plugin.LongestPath, plugin.Assignment):
    """A balance is one list of the jobs, which all machines run in that order."""

    station_counts = (1,)

    def __init__(self, instance):
        super().__init__(instance)
        rows = instance.extras["flow_times"]
        self.jobs = instance.tasks
        self.times = {
            job: {f"machine {k}": time for k, time in enumerate(rows[job], 1)} for job in self.jobs
        }
        self.route = {job: [time_key(job, name) for name in self.times[job]] for job in self.jobs}
        self.precedence = list(self.route.values())

    def several_times(self):
        return self.times

    def sequences(self, balance):
        return [each for jobs in balance for each in zip(*map(self.route.get, jobs), strict=True)]

    def check(self, balance):
        if len(balance) != 1:
            raise InputError("a flow shop has one list of jobs")

    def balances(self):
        return ((order,) for order in permutations(self.jobs))

    def model_at(self, model, goal):
        times, total = goal.times, sum(goal.times.values())
        end = total if goal.most is None else min(total, goal.most)
        if max(times.values()) > end:
            return None
        start = {key: model.new_int_var(0, end - time, "") for key, time in times.items()}

        def precedes(one, other):
            return model.add(start[one] + times[one] <= start[other])

        for keys in self.precedence:
            for one, other in pairwise(keys):
                precedes(one, other)
        for keys in self.sequences([self.jobs]):
            model.add_no_overlap(
                model.new_fixed_size_interval_var(start[key], times[key], "") for key in keys
            )
        for first, second in combinations(self.precedence, 2):
            is_ahead = model.new_bool_var("")
            for one, other in zip(first, second, strict=True):
                precedes(one, other).only_enforce_if(is_ahead)
                precedes(other, one).only_enforce_if(~is_ahead)

        def read(value):
            def middle(job):
                return sum(2 * value(start[key]) + times[key] for key in self.route[job])

            return (tuple(sorted(self.jobs, key=middle)),)

        return read


@hookimpl
def stabrad_assignment(instance):
    return FlowShop(instance)


@hookimpl
def stabrad_objective(instance):
    return FlowShop(instance)


@hookimpl
def stabrad_sample_extras(instance, rng):
    return {"flow_times": {job: [time, rng.randint(0, 6)] for job, time in instance.times.items()}}
