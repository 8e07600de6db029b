"""Rivals whose loads count by a larger factor than the balance's own."""

import math
import random
from fractions import Fraction

import pytest

import stabrad
from routes import enumeration, using
from stabrad import plugin
from stabrad._hooks.problem import Problem
from stabrad._hooks.tabulation import tabulated_models
from stabrad.plugin import Affine, SlotSum

pytestmark = pytest.mark.usefixtures("examples")


def counts(fewest, most):
    return {"min_stations": fewest, "max_stations": most}


@pytest.mark.parametrize("model", [True, False])
def test_stations_that_each_win_alone_need_not_win_together(model):
    # Either of two stations can get below half of the whole, but never both.
    line = stabrad.Instance([4, 4], extras=counts(1, 2))
    with using(search=True, model=model):
        result = stabrad.radius(line, "salbpe", [[1, 2]], tolerance=1)
    assert (result.route, result.radius) == ("ray", math.inf)


def test_a_rival_that_wins_off_the_ray_is_within_the_bound_on_idle_time():
    chain = [(1, 2), (2, 3), (3, 4), (4, 5)]
    line = stabrad.Instance([12, 8, 12, 14, 19], chain, manual=[2, 3, 4, 5], extras=counts(2, 5))
    question = line, "salbpe", [[1, 2, 3], [4, 5]], "30%"
    with enumeration():
        listed = stabrad.radius(*question)
    assert stabrad.radius(*question).radius == listed.radius == Fraction(119, 20)


def test_idle_time_can_settle_a_full_line_without_the_solver():
    rng = random.Random(1)
    times = [rng.randint(1, 100) for _ in range(40)]
    arcs = {(rng.randint(1, task - 1), task) for task in range(2, 41) for _ in range(2)}
    line = stabrad.Instance(times, sorted(arcs), extras=counts(4, 6))
    result = stabrad.radius(line, "salbpe", tolerance="2%", relative=True, time_limit=60)
    assert (result.status, result.solver) == ("exact", None)
    assert stabrad.verify(line, result)


@pytest.mark.parametrize(
    ("slot_terms", "expected"),
    [
        (lambda m: [SlotSum.load(k, m) for k in range(m)], True),
        (lambda m: [SlotSum.load(k, m) for k in range(1, m)], False),
        (lambda m: [SlotSum.load(k, 1 + k) for k in range(m)], False),
        (lambda m: [SlotSum.load(k, m, constant=1) for k in range(m)], False),
    ],
)
def test_idle_time_counts_only_if_equal_loads_hold_every_task(slot_terms, expected):
    class Line(plugin.Assignment, plugin.Objective):
        def __init__(self, instance):
            self.instance = instance

        def check(self, balance):
            pass

        def balances(self):
            return plugin.partitions(self.instance, 3, 3)

        def terms(self, balance):
            return [Affine.load(station, 3) for station in balance]

        def slot_models(self):
            return [plugin.line_model(self.instance, 3)]

        def slot_terms(self, model):
            return slot_terms(model.stations)

    stabrad.register("line", assignment=Line, objective=Line)
    [tabulated] = tabulated_models(Problem(stabrad.Instance([1, 2, 3, 4]), "line"))
    assert tabulated.shares_out_all_times is expected
