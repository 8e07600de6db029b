"""Plugins that say nothing false, and leave something unsaid."""

import importlib
import itertools
import random
from fractions import Fraction

import pytest

import stabrad
from stabrad import plugin
from stabrad._model import budget

pytestmark = pytest.mark.usefixtures("add_plugin")


class Queue(plugin.Assignment):
    def __init__(self, instance):
        self.tasks = instance.tasks

    def check(self, balance):
        if len(balance) != 1:
            raise stabrad.InputError("there is one machine")

    def balances(self):
        return ((order,) for order in itertools.permutations(self.tasks))


class DeclaredQueue(Queue):
    order_matters = True


class Waiting(plugin.Objective):
    def __init__(self, instance):
        pass

    def terms(self, balance):
        [jobs] = balance
        return [plugin.Affine({job: len(jobs) - k for k, job in enumerate(jobs)})]


JOBS = stabrad.Instance([9, 2, 5])


def test_a_declared_order_is_kept_everywhere(run, tmp_path):
    stabrad.register("queue", assignment=DeclaredQueue, objective=Waiting)
    solved = stabrad.solve(JOBS, "queue")
    assert (solved.status, solved.objective, solved.balance) == ("exact", 25, ((2, 3, 1),))
    result = stabrad.radius(JOBS, "queue")
    # Jobs 2 and 3 change places once 2 + r passes 5 - r.
    assert (result.radius, result.witness.rival) == (Fraction(3, 2), ((3, 2, 1),))
    assert stabrad.verify(JOBS, result)
    assert not stabrad.verify(JOBS, result.to_dict() | {"balance": [[1, 2, 3]]})
    assert stabrad.radius(JOBS, "queue", [[1, 2, 3]]).gap == 36 - 25
    (tmp_path / "jobs.txt").write_text("1 3 9 2 5")
    arguments = "radius", tmp_path / "jobs.txt", "--problem", "queue", "--json", "--balance"
    assert '"radius": "3/2"' in run(*arguments, "2,3,1")[1]
    assert '"not_optimal"' in run(*arguments, "3,2,1")[1]


@pytest.mark.parametrize("ask", [stabrad.solve, stabrad.radius, stabrad.most_stable])
def test_an_undeclared_order_is_refused_with_the_cure(ask):
    stabrad.register("queue", assignment=Queue, objective=Waiting)
    with pytest.raises(stabrad.PluginError, match="order_matters = True"):
        ask(JOBS, "queue")


@pytest.mark.usefixtures("examples")
def test_a_search_is_not_trusted_under_another_objective():
    salbpe = importlib.import_module("stabrad_salbpe")
    stabrad.register("x", assignment=salbpe.stabrad_assignment, objective=plugin.LargestLoad)
    line = stabrad.Instance([14, 3, 26, 9, 17, 11], extras={"min_stations": 2, "max_stations": 3})
    result = stabrad.radius(line, "x")
    assert (result.status, result.objective, result.radius) == ("exact", 28, 0)


class Filtered(plugin.Assignment):
    def __init__(self, instance):
        self.instance, self.fixed = instance, instance.extras["fixed"]

    def allows(self, balance):
        homes = [(task, k) for k, tasks in enumerate(balance, 1) for task in tasks]
        return all(self.fixed.get(self.spelt(task)) in (None, k) for task, k in homes)

    def spelt(self, task):
        return task

    def check(self, balance):
        if not self.allows(balance):
            raise stabrad.InputError("a task has left its station")

    def balances(self):
        count = self.instance.stations
        return filter(self.allows, plugin.partitions(self.instance, count, count))


class FilteredByText(Filtered):
    spelt = staticmethod(str)


@pytest.mark.parametrize("assignment", [Filtered, FilteredByText])
@pytest.mark.parametrize("key", [int, str])
def test_extras_are_found_by_id_and_by_text(assignment, key):
    stabrad.register("fixed", assignment=assignment, objective=plugin.LargestLoad)
    line = stabrad.Instance([5, 5, 1], stations=2, extras={"fixed": {key(1): 1, key(2): 1}})
    assert stabrad.solve(line, "fixed").objective == 10


def hopeless_line():
    times = random.Random(0).choices(range(1, 30), k=30)
    return stabrad.Instance(times, stations=7, extras={"fixed": {1: 8}})


@pytest.mark.parametrize("ask", [stabrad.solve, stabrad.radius, stabrad.most_stable])
def test_a_filter_that_lets_nothing_through_keeps_the_time_limit(ask):
    stabrad.register("fixed", assignment=Filtered, objective=plugin.LargestLoad)
    result = ask(hopeless_line(), "fixed", time_limit=0.05)
    assert (result.status, result.balance) == ("bounded", None)


def test_a_search_is_told_the_seconds_left():
    assert budget.Budget().seconds_left == float("inf")
    assert budget.Budget(deadline=0).seconds_left == 0


def test_affine_functions_add_and_scale():
    one, other = plugin.Affine({1: 1, 2: 3}, 4), plugin.Affine.load([2, 3])
    assert 2 * one - other / 2 + 1 == plugin.Affine({1: 2, 2: "11/2", 3: "-1/2"}, 9)
    assert sum([one, -one]) == plugin.Affine()
