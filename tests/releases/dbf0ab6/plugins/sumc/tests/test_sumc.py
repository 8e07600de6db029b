import random
from fractions import Fraction

import stabrad
from stabrad.testing import assert_conforms


def test_it_conforms():
    assert_conforms("sumc")


def test_one_machine_is_stable_until_two_jobs_meet():
    times = random.Random(0).sample(range(3, 200, 3), 15)
    rising = sorted(times)
    result = stabrad.radius(stabrad.Instance(times, stations=1), "sumc")
    assert [times[job - 1] for job in result.balance[0]] == rising
    assert result.radius == Fraction(min(map(int.__sub__, rising[1:], rising)), 2)
