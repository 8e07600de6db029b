import random
from fractions import Fraction
from itertools import pairwise

import pytest

import stabrad
from stabrad.testing import assert_conforms


def test_it_conforms():
    assert_conforms("wsumc", instances=30)


def test_one_machine_is_stable_until_the_ratios_of_two_neighbours_meet():
    rng = random.Random(0)
    t, w = rng.sample(range(50, 500), 15), [rng.randint(1, 9) for _ in range(15)]
    order = sorted(range(15), key=lambda job: Fraction(t[job], w[job]))
    meets = [Fraction(t[b] * w[a] - t[a] * w[b], w[a] + w[b]) for a, b in pairwise(order)]
    result = stabrad.radius(stabrad.Instance(t, stations=1, extras={"priorities": w}), "wsumc")
    assert result.balance == (tuple(job + 1 for job in order),)
    assert result.radius == min(meets) > 0


@pytest.mark.parametrize("priorities", [None, [1], [1, -1], [1, "high"], "12"])
def test_each_job_needs_a_priority(priorities):
    jobs = stabrad.Instance([3, 4], stations=1, extras={"priorities": priorities})
    with pytest.raises(stabrad.InputError, match="priorit"):
        stabrad.solve(jobs, "wsumc")
