"""Ctrl-C at every report of every analysis gives the bounds so far, and no other exception."""

import itertools
import math
from functools import partial

import pytest

import stabrad

ANALYSES = {
    "solve": stabrad.solve,
    "radius": partial(stabrad.radius, tolerance=1),
    "most_stable": stabrad.most_stable,
    "most_stable_of_mine": partial(stabrad.most_stable, balance=[[1, 2], [3, 4, 5]]),
    "most_stable_beside_a_poor_one": partial(stabrad.most_stable, balance=[[1, 2, 3], [4, 5]]),
    "task_ranges": partial(stabrad.task_ranges, tolerance=1),
    "regret": partial(stabrad.regret, drift=1),
    "regret_curve": partial(stabrad.regret_curve, drift=1, points=3),
    "optimal_balances": stabrad.optimal_balances,
    "compare": lambda line, problem, progress=None: stabrad.compare(
        line, [problem], progress=progress
    ),
    "rebalance": partial(stabrad.rebalance, balance=[[1, 2, 3, 4], [5]], max_moves=2),
}


@pytest.mark.usefixtures("examples")
@pytest.mark.parametrize("problem", ["pcmax", "salbp1", "salbpf", "qcmax"])
@pytest.mark.parametrize("name", ANALYSES)
def test_at_every_step(name, problem):
    line = stabrad.Instance(
        [3, 3, 2, 2, 2], manual=[1, 3], stations=2, cycle_time=8, extras={"speeds": [1, 1]}
    )
    whole = ANALYSES[name](line, problem)
    for step in itertools.count():
        reports = itertools.count()

        def listener(_, step=step, reports=reports):
            if next(reports) >= step:
                raise KeyboardInterrupt

        try:
            finished = ANALYSES[name](line, problem, progress=listener)
        except stabrad.Interrupted as interrupted:
            partial_result = interrupted.result
        else:
            break
        assert type(partial_result) is type(whole)
        is_same_question = name in ("solve", "most_stable") or (
            name in ("radius", "regret") and partial_result.balance == whole.balance
        )
        if is_same_question and partial_result.status == "bounded":
            upper = math.inf if partial_result.upper is None else partial_result.upper
            assert (partial_result.lower or 0) <= whole.lower
            assert name == "most_stable" or whole.lower <= upper
    assert finished == whole
