"""A test plugin: the makespan on identical machines, with set-ups that depend on the job before.

``extras["setups"][j][k]`` is the set-up of the j-th job after the k-th or, if j = k, as the first.
"""

from functools import partial

from lateness import Queues
from stabrad import plugin
from stabrad.plugin import Affine, hookimpl, time_key


def _label(previous):
    return "first" if previous is None else f"after {previous}"


def _run(previous, job):
    return [time_key(job, "work"), time_key(job, _label(previous))]


class Makespan:
    order_matters, ordered = True, False
    term_shape, has_constants, objective_name = "loads", False, "makespan"

    def __init__(self, instance):
        self.instance = instance

    def several_times(self):
        line = self.instance
        return {
            job: {"work": line.times[job]}
            | {
                _label(None if other == job else other): time
                for other, time in zip(line.tasks, row, strict=True)
            }
            for job, row in zip(line.tasks, line.extras["setups"], strict=True)
        }

    def terms(self, balance):
        return [
            Affine.load(key for run in map(_run, (None, *jobs), jobs) for key in run)
            for jobs in balance
        ]

    def slot_terms(self, model):
        return [plugin.LinearSum(partial(self._parts, k)) for k in range(model.stations)]

    def _parts(self, machine, model, x):
        for job in x.tasks:
            yield x.at(job, machine), Affine.load([time_key(job, "work")])
        for (previous, job), follows in plugin.successors(model, x, machine).items():
            yield follows, Affine.load([time_key(job, _label(previous))])


@hookimpl
def stabrad_assignment(instance):
    return Queues(instance)


@hookimpl
def stabrad_objective(instance):
    return Makespan(instance)


@hookimpl
def stabrad_sample_extras(instance, rng):
    return {"setups": [[rng.randint(0, 9) for _ in instance.tasks] for _ in instance.tasks]}
