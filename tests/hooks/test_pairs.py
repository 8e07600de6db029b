"""One problem's balances under another's objective."""

import pytest

import stabrad
from stabrad import Instance

WORKERS = {
    "worker_times": {1: [3, 5], 2: [8, 4], 3: [None, 2]},
    "min_stations": 1,
    "max_stations": 2,
}


def test_the_fewest_machines_need_not_be_the_first_ones():
    jobs = Instance([1, 1], stations=2, rules={"stations": {2: [2]}})
    result = stabrad.radius(jobs, "pcmax+salbp1", [[1], [2]])
    assert (result.status, result.witness.rival) == ("not_optimal", ((), (1, 2)))
    assert stabrad.solve(jobs, "pcmax+salbp1").objective == 1


def test_idle_machines_count_however_a_schedule_is_written(examples):
    jobs = Instance([4, 5, 3], stations=3, extras={"min_stations": 1, "max_stations": 3})
    assert stabrad.solve(jobs, "pcmax+salbpe").objective == 15
    assert stabrad.radius(jobs, "pcmax+salbpe", [[1, 2, 3]]).objective == 36
    steps = stabrad.rebalance(jobs, "pcmax+salbpe", [[1, 2, 3]], max_moves=3).steps
    assert [(step.moves, step.objective) for step in steps] == [(0, 36), (1, 21), (2, 15)]


@pytest.mark.parametrize("problem", ["salbp2+alwabp", "salbpe+alwabp"])
def test_a_search_for_one_time_a_task_serves_an_objective_with_several(examples, problem):
    line = Instance([3, 4, 2], [(1, 2)], stations=2, extras=WORKERS)
    result = stabrad.rebalance(line, problem, [[2, 3], [1]], max_moves=3)
    assert [(step.moves, step.objective) for step in result.steps] == [(2, 11), (3, 6)]
    rules = {"together": [[1, 3]], "stations": {1: [1]}}
    ruled = Instance([3, 4, 2], [(1, 2)], stations=2, extras=WORKERS, rules=rules)
    assert stabrad.solve(ruled, problem).status == "infeasible"
    assert stabrad.rebalance(ruled, problem, [[1], [2, 3]]).status == "infeasible"


def test_a_balance_that_the_objective_bars_is_refused_with_its_reason(examples):
    line = Instance([3, 4, 2], stations=2, extras=WORKERS)
    with pytest.raises(stabrad.InputError, match="task 3 is beyond worker 1"):
        stabrad.radius(line, "pcmax+alwabp", [[3], [1, 2]])
