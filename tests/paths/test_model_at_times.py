"""A plugin's model at fixed times becomes a search whose "none" is a proof."""

import random
from fractions import Fraction
from itertools import permutations
from unittest import mock

import attrs
import pytest

import stabrad
from routes import enumeration
from shops import job_shop
from stabrad._engine.models import cp_sat
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.problem import Problem
from stabrad.plugin import Affine, Assignment, Budget, Objective


class ReleaseDates(Assignment, Objective):
    """One machine, whose jobs arrive over time. Its model has constants and Booleans."""

    order_matters = True
    term_shape = "loads"
    has_constants = True

    def __init__(self, instance):
        self.jobs = instance.tasks
        self.release = dict(zip(self.jobs, map(Fraction, instance.extras["release"]), strict=True))

    def check(self, balance):
        if len(balance) != 1:
            raise stabrad.InputError("there is one machine")

    def balances(self):
        return ((order,) for order in permutations(self.jobs))

    def terms(self, balance):
        [jobs] = balance
        return [Affine.load(jobs[k:], constant=self.release[job]) for k, job in enumerate(jobs)]

    def model_at(self, model, goal):
        times, ahead = goal.times, {}
        start = {job: model.new_int_var(goal.scaled(self.release[job]), 2**31, "") for job in times}
        for a, b in permutations(self.jobs, 2):
            ahead[a, b] = ~ahead[b, a] if (b, a) in ahead else model.new_bool_var("")
            model.add(start[a] + times[a] <= start[b]).only_enforce_if(ahead[a, b])
            if goal.most is not None:
                model.add(start[a] + times[a] <= goal.most)
        return lambda value: (
            sorted(self.jobs, key=lambda b: sum(value(ahead[a, b]) for a in times if a != b)),
        )


def test_constants_are_scaled_with_the_times():
    stabrad.register("arrivals", assignment=ReleaseDates, objective=ReleaseDates)
    line = stabrad.Instance([20, 40, 60], extras={"release": ["50/7", "1/3", "21"]})
    with mock.patch.object(ReleaseDates, "balances", side_effect=AssertionError):
        assert stabrad.solve(line, "arrivals").objective == 120 + Fraction(1, 3)
    found = stabrad.radius(line, "arrivals", tolerance=1)
    with enumeration():
        assert stabrad.radius(line, "arrivals", found.balance, 1).radius == found.radius


@pytest.mark.parametrize("seed", range(2))
def test_times_that_differ_past_the_solvers_digits(seed):
    rng, line, largest = random.Random(seed), job_shop(3, 2, seed, longest=2), []
    line = attrs.evolve(line, times=[t * 10**20 + rng.randint(0, 9) for t in line.times.values()])
    solve = cp_sat.Solver.solve

    def spy(solver, model, budget):
        largest.extend(max(each.domain) for each in model.proto.variables)
        return solve(solver, model, budget)

    with mock.patch.object(cp_sat.Solver, "solve", spy):
        found = stabrad.radius(line, "jobshop", tolerance=1)
    assert 2**20 < max(largest) < 2**31
    with enumeration():
        listed = stabrad.radius(line, "jobshop", found.balance, 1)
    assert (found.status, found.radius) == ("exact", listed.radius)


def test_a_tie_with_the_bound_is_decided_at_times_of_sixteen_digits():
    rng, line = random.Random(0), job_shop(3, 3, 0)
    line = attrs.evolve(line, times=[rng.uniform(1, 9) for _ in line.tasks])
    with mock.patch("stabrad_jobshop.JobShop.balances", side_effect=AssertionError):
        found = stabrad.solve(line, "jobshop")
    with enumeration():
        assert found.objective == stabrad.solve(line, "jobshop").objective


def test_operations_that_take_no_time_lose_no_schedule():
    line = stabrad.Instance([1, 1, 1], extras={"flow_times": {1: [3, 0], 2: [4, 9], 3: [2, 0]}})
    oracle = DecisionOracle(Problem(line, "flowshop"))
    assert oracle.find(oracle.problem.times, Fraction(14), Budget())[0][0] == 2


def test_without_the_solver_balances_are_enumerated():
    line = job_shop(2, 2, 0)
    with mock.patch.object(cp_sat, "why_absent", return_value="install it"):
        result = stabrad.solve(line, "jobshop")
    assert (result.objective, result.solver) == (stabrad.solve(line, "jobshop").objective, None)
    assert "install it" in " ".join(result.notes)


def test_threads_change_no_answer():
    one, two = (stabrad.radius(job_shop(4, 4, 0), "jobshop", None, 5, threads=k) for k in (1, 2))
    assert (one.radius, one.balance) == (two.radius, two.balance)


def test_a_model_that_reads_off_nothing_is_at_fault():
    faulty = type("Faulty", (ReleaseDates,), {"model_at": lambda *_: lambda value: None})
    stabrad.register("faulty", assignment=faulty, objective=faulty)
    with pytest.raises(stabrad.PluginError, match="read off no balance"):
        stabrad.solve(stabrad.Instance([1, 2], extras={"release": [0, 0]}), "faulty")
